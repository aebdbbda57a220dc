// What is left of a path that the robot has been following.
import { wrap } from '../../base/angles.ts';
import type { Pose } from '../../base/pose.ts';
import { metresBetween, poseBetween, type TimedPose } from '../../plan/path.ts';
import type { Plan } from '../../plan/planner.ts';

/** A radian of heading counts as this many metres, which is about how far it moves the ends of a body. */
const METRES_A_RADIAN = 0.5;
/** A robot has left its path if it is farther from it, in those metres. */
const MAX_OFFSET = 0.15;

/** It begins at the path's nearest pose to the robot. There is none if the robot has left the path. */
export function restOfPath(path: TimedPose[], robot: Pose): Plan | undefined {
  const nearest = path.map((from, i) => nearestOnLeg(from, path[i + 1], robot));
  const offsets = nearest.map((pose) => Math.hypot(...stepBetween(pose, robot)));
  const leg = offsets.indexOf(Math.min(...offsets));
  if (!(offsets[leg] <= MAX_OFFSET)) return undefined;

  const start = nearest[leg];
  const poses = [start, ...path.slice(leg + 1)].map((pose) => ({ ...pose, time: pose.time - start.time }));
  const length = poses.reduce((sum, pose, i) => sum + metresBetween(pose, poses[i + 1] ?? pose), 0);
  const snapped = { start: metresBetween(start, robot), goal: 0 };
  return { status: 'ok', cost: poses.at(-1)!.time, length, poses, snapped, ms: 0 };
}

/** A link has no poses between its ends. */
function nearestOnLeg(from: TimedPose, to: TimedPose | undefined, robot: Pose): TimedPose {
  if (!to || from.link !== undefined) return from;
  const leg = stepBetween(from, to);
  const share = dot(stepBetween(from, robot), leg) / dot(leg, leg);
  // Past the leg's end, the next leg is as near.
  return share > 0 && share < 1 ? poseBetween(from, to, share) : from;
}

function stepBetween(from: Pose, to: Pose): number[] {
  return [to.x - from.x, to.y - from.y, to.z - from.z, METRES_A_RADIAN * wrap(to.yaw - from.yaw)];
}

function dot(a: number[], b: number[]): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}
