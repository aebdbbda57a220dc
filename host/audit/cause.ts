// What is wrong with a pose. These are the tests of `verify`, without its tolerances.
import type { Point3 } from '../base/bounds.ts';
import { rotate } from '../base/polygon.ts';
import { type Pose, VERTICAL_REACH } from '../base/pose.ts';
import { circumradius, paddedParts } from '../robot/footprint.ts';
import { baseParts, type Robot } from '../robot/robot.ts';
import type { CollisionScene } from './collision-scene.ts';
import { contactOf, type Fault, GRAZE, highestStep } from './contact.ts';
import type { TrespassTest } from './forbidden.ts';
import { DIRECTIONS, holesAt, pointsAlong, stepUnder, tiltOf } from './ground-faults.ts';
import { distanceTo, type Ground, groundUnder, heightNear, ROUGHNESS } from './ground.ts';
import type { Refusal } from './refusal.ts';

/** In radians. A steeper face is a wall or a riser, and not a slope. */
const WALL = (70 * Math.PI) / 180;
/** In metres from a bad face: where the ground must be as bad, since a build mends what is smaller. */
const BEYOND_MENDING = [0.1, 0.2];
/** In metres: how far from its edge the foot of a step is looked for. */
const RISER = 0.003;

/** The first that is found. A slope also meets the body, and a wall hides the floor, so the order matters. */
export function faultAt(scene: CollisionScene, forbidden: TrespassTest, robot: Robot, pose: Pose): Fault | undefined {
  const ground = groundUnder(scene, robot, pose);
  if (!ground) return faultOffGround(scene, robot, pose);
  return (
    badFace(scene, ground, 'too-steep', [robot.maxSlope + GRAZE, WALL]) ??
    contactOf(scene, ground, robot) ??
    badFace(scene, ground, 'no-ground', [Math.PI / 2, Math.PI]) ??
    holeUnder(scene, ground, robot) ??
    faultOf(ground, 'step-too-high', stepUnder(scene, ground, robot, RISER)) ??
    trespass(forbidden, ground, robot) ??
    tilt(ground, robot)
  );
}

/** A cloud has no ground on a steep slope, and many scenes have none inside a wall. */
function faultOffGround(scene: CollisionScene, robot: Robot, pose: Pose): Fault {
  const [plane, toBase] = [{ slopeX: 0, slopeY: 0, height: 0 }, distanceTo(baseParts(robot), pose.yaw)];
  const level: Ground = { pose, samples: [[0, 0, 0]], misses: [], rise: robot.maxStep, plane, toBase };
  const found = badFace(scene, level, 'too-steep', [robot.maxSlope, WALL]) ?? contactOf(scene, level, robot);
  if (found && ['too-steep', 'footprint-blocked'].includes(found.refusal.cause)) return found;
  return faultOf(level, 'no-ground', [0, 0, 0])!;
}

/** The nearest place under the base where the ground's tilt is in a range. */
function badFace(scene: CollisionScene, ground: Ground, cause: Refusal['cause'], [least, most]: number[]) {
  const { pose, samples, misses } = ground;
  const isBad = ([x, y, z]: Point3, far = 0, [dx, dy] = DIRECTIONS[0]) => {
    const [height, reach] = [pose.z + z, VERTICAL_REACH + far];
    const angle = scene.tiltBelow(pose.x + x + far * dx, pose.y + y + far * dy, height + reach, height - reach);
    return angle > least && angle <= most;
  };
  // A strip along the foot of a scanned wall goes on too, but not over a quarter of a turn.
  const goesOn = (place: Point3) =>
    DIRECTIONS.filter((way) => BEYOND_MENDING.every((far) => isBad(place, far, way))).length > DIRECTIONS.length / 4;
  const place = nearestFirst(ground, [...samples, ...misses]).find((each) => isBad(each) && goesOn(each));
  return faultOf(ground, cause, place);
}

/** The base's outline is tried too, since a corner may reach over an edge between the rays. */
export function holeUnder(scene: CollisionScene, ground: Ground, robot: Robot): Fault | undefined {
  const { pose, rise } = ground;
  const rim = baseParts(robot)
    .flatMap(({ footprint }) => paddedParts(footprint))
    .map((convex) => rotate(convex, pose.yaw).map(([x, y]): Point3 => [x, y, 0]))
    .flatMap((corners) => [...corners, ...pointsAlong(corners, 2 * ROUGHNESS)])
    .map(([x, y]): Point3 => [x, y, heightNear(ground, x, y)]);
  const below = ([x, y, z]: Point3, depth: number) =>
    scene.heightBelow(pose.x + x, pose.y + y, pose.z + z + rise, pose.z + z - depth);
  const bare = [...ground.misses, ...rim.filter((place) => below(place, rise) === undefined)];
  const place = nearestFirst(ground, bare).find((each) => holesAt(scene, ground, robot, each, GRAZE).next().value);
  return (
    place && faultOf(ground, below(place, highestStep(robot)) === undefined ? 'no-ground' : 'step-too-high', place)
  );
}

function trespass(forbidden: TrespassTest, ground: Ground, robot: Robot): Fault | undefined {
  const found = forbidden.trespassOf(ground, robot);
  const { x, y, yaw } = ground.pose;
  return found && { refusal: found, depth: -distanceTo([robot], yaw)(found.at.x - x, found.at.y - y) };
}

function tilt(ground: Ground, robot: Robot): Fault | undefined {
  const { incline, roll } = tiltOf(ground);
  const cause = incline > robot.maxIncline ? 'too-much-incline' : 'too-much-roll';
  const excess = Math.max(incline - robot.maxIncline, roll - robot.maxRoll);
  return excess > 0
    ? { ...faultOf(ground, cause, [0, 0, 0])!, depth: excess * circumradius(robot.footprint) }
    : undefined;
}

/** Those of the places that are under the base. */
function nearestFirst({ toBase }: Ground, places: Point3[]): Point3[] {
  const under = places.filter(([x, y]) => toBase(x, y) <= GRAZE);
  return under.sort((a, b) => Math.hypot(a[0], a[1]) - Math.hypot(b[0], b[1]));
}

function faultOf({ pose, toBase }: Ground, cause: Refusal['cause'], place?: Point3): Fault | undefined {
  if (!place) return undefined;
  const [x, y, z] = place;
  return { refusal: { cause, at: { x: pose.x + x, y: pose.y + y, z: pose.z + z } }, depth: -toBase(x, y) };
}
