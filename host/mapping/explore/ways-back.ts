// Finds where a robot can back out to when the mesh has closed around it. A tight slot is on the mesh by a centimetre
// or two, so a few more points on its walls can take all of it off, although the robot has just walked in.
//
//                  ########################
//     mesh . . o . .       o    [ robot ] #     o  where it took its last frames
//                  ########################
import { wrap } from '../../base/angles.ts';
import { type Bounds, boundsFrom, overlap } from '../../base/bounds.ts';
import type { Pose } from '../../base/pose.ts';
import { circumradius } from '../../robot/footprint.ts';
import type { Robot } from '../../robot/robot.ts';
import { widthOf } from './frontiers.ts';
import { metresApart } from './point-index.ts';
import type { PoseSet } from './pose-set.ts';
import type { Terrain } from './terrain.ts';

/** In metres. */
const LONGEST_WAY = 2;
/** The way runs along the robot's heading, to within so many metres and radians. */
const MAX_OFFSET = 0.15;
const MAX_TURN = Math.PI / 9;

interface Surroundings {
  robot: Robot;
  terrain: Terrain;
  /** The boxes around the obstacles and keep-out zones that were set by name, which the terrain does not hold. */
  keptOut: Bounds[];
}

/** The earlier poses to which the robot can go in a straight line, the nearest first. */
export function waysBack(pose: Pose, looks: PoseSet, mayReverse: boolean, surroundings: Surroundings): Pose[] {
  const [cos, sin] = [Math.cos(pose.yaw), Math.sin(pose.yaw)];
  const isInLine = ({ x, y, yaw }: Pose) => {
    const ahead = cos * (x - pose.x) + sin * (y - pose.y);
    const aside = cos * (y - pose.y) - sin * (x - pose.x);
    return Math.abs(aside) <= MAX_OFFSET && Math.abs(wrap(yaw - pose.yaw)) <= MAX_TURN && (mayReverse || ahead > 0);
  };
  return looks
    .near(pose, LONGEST_WAY)
    .filter((look) => isInLine(look) && isStillOpen(pose, look, surroundings))
    .sort((a, b) => metresApart(a, pose) - metresApart(b, pose));
}

/** Tries lines side by side. The outer ones keep a column inside the body, or they would meet the walls that it passed. */
function isStillOpen(from: Pose, to: Pose, { robot, terrain, keptOut }: Surroundings): boolean {
  const swept = boxAround(from, to, robot);
  if (keptOut.some((box) => overlap(box, swept))) return false;
  const outermost = Math.max(widthOf(robot) / 2 - terrain.columnSize, 0);
  const lines = Math.ceil(outermost / terrain.columnSize);
  for (let line = -lines; line <= lines; line++) {
    const aside = line && (outermost * line) / lines;
    const dx = -aside * Math.sin(from.yaw);
    const dy = aside * Math.cos(from.yaw);
    const beside = ({ x, y, z }: Pose) => ({ x: x + dx, y: y + dy, z });
    if (!terrain.isJoined(beside(from), beside(to))) return false;
  }
  return true;
}

function boxAround(from: Pose, to: Pose, { footprint, height }: Robot): Bounds {
  const radius = circumradius(footprint);
  return boundsFrom((axis) => {
    const key = (['x', 'y', 'z'] as const)[axis];
    const [low, high] = [Math.min(from[key], to[key]), Math.max(from[key], to[key])];
    return key === 'z' ? [low, high + height] : [low - radius, high + radius];
  });
}
