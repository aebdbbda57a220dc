// The ground under the robot at a pose, found by rays. Like body.ts, it shares no cells or rounding with the build.
import { Matrix4, Vector3 } from 'three';
import { leastBy } from '../base/arrays.ts';
import type { Point3 } from '../base/bounds.ts';
import { signedDistance } from '../base/polygon-distance.ts';
import { rotate } from '../base/polygon.ts';
import type { Pose } from '../base/pose.ts';
import { circle, type Footprint, inradius, outlineAround } from '../robot/footprint.ts';
import { baseParts, type Robot, wheelsOf } from '../robot/robot.ts';
import type { CollisionScene } from './collision-scene.ts';

/** The rays are this many metres apart. */
export const SPACING = 0.07;
/** How many metres the ground may rise or fall unseen between the rays. */
export const ROUGHNESS = 0.01;

/** Positions are relative to the pose, along the world's axes. */
export interface Ground {
  pose: Pose;
  /** Where the rays met ground, under the footprint and a little around it. */
  samples: Point3[];
  /** Where they met none, with the height of the ground nearby. */
  misses: Point3[];
  /** The most by which one sample lies above or below the next. */
  rise: number;
  /** Through the ground at the wheels, or else under the base. */
  plane: Plane;
  toBase: Distance;
}

export interface Plane {
  slopeX: number;
  slopeY: number;
  height: number;
}

/** From a place to some parts, as seen from above. It is negative inside them. */
export type Distance = (x: number, y: number) => number;

export function distanceTo(parts: readonly { footprint: Footprint }[], yaw: number): Distance {
  const turned = parts.map(({ footprint: { outline, padding } }) => ({ outline: rotate(outline, yaw), padding }));
  return (x, y) => {
    let least = Infinity;
    for (const { outline, padding } of turned) least = Math.min(least, signedDistance(outline, [x, y]) - padding);
    return least;
  };
}

/** A flood fill from the pose. Each ray takes the highest surface within a step of the sample that it came from. */
export function groundUnder(scene: CollisionScene, robot: Robot, pose: Pose): Ground | undefined {
  // The position may lie outside the body, and the fill must get from one to the other.
  const around = {
    footprint: inradius(robot.footprint) > 0 ? robot.footprint : outlineAround([robot.footprint, circle(SPACING)]),
  };
  const [toBase, toAround] = [baseParts(robot), [around]].map((parts) => distanceTo(parts, pose.yaw));
  const isCentral = (x: number, y: number) => x * x + y * y <= (robot.maxGap + 2 * SPACING) ** 2;
  const isUnder = (x: number, y: number) => isCentral(x, y) || toAround(x, y) <= SPACING;
  const rise = Math.max(robot.maxStep, 2 * SPACING * Math.tan(robot.maxSlope)) + ROUGHNESS;
  const [samples, misses]: Point3[][] = [[], []];

  const seen = new Set<number>();
  const open: Point3[] = [];
  const offer = (i: number, j: number, from: number) => {
    const key = (i << 16) + j;
    if (!seen.has(key) && isUnder(i * SPACING, j * SPACING)) open.push([i, j, from]);
    seen.add(key);
  };
  offer(0, 0, pose.z);
  for (const [i, j, from] of open) {
    const z = scene.heightBelow(pose.x + i * SPACING, pose.y + j * SPACING, from + rise, from - rise);
    (z === undefined ? misses : samples).push([i * SPACING, j * SPACING, (z ?? from) - pose.z]);
    for (let step = 1; step >= -1; step -= 2) offer(i + step, j, z ?? from);
    for (let step = 1; step >= -1; step -= 2) offer(i, j + step, z ?? from);
  }
  if (!samples.some(([x, y]) => isCentral(x, y))) return undefined;
  const under = samples.filter(([x, y]) => toBase(x, y) <= 0);
  const ground = { pose, samples, misses, rise, toBase, plane: fitPlane(under.length >= 9 ? under : samples) };
  // Tilting moves the wheels over the ground a little, so they are set down twice.
  if (robot.wheelbase) for (let i = 0; i < 2; i++) ground.plane = fitPlane(wheelsOn(scene, robot, ground));
  return ground;
}

/** The height of the nearest sample. */
export function heightNear({ samples }: Ground, x: number, y: number): number {
  return leastBy(samples, (sample) => (sample[0] - x) ** 2 + (sample[1] - y) ** 2)![2];
}

/** From the robot's axes to the world's. A rigid body turns onto the ground's plane, and any other is sheared onto it. */
export function frameOn({ pose, plane: { slopeX, slopeY, height } }: Ground, isRigid: boolean): Matrix4 {
  const along = (x: number, y: number) => new Vector3(x, y, slopeX * x + slopeY * y);
  const [cos, sin] = [Math.cos(pose.yaw), Math.sin(pose.yaw)];
  const [forward, left, up] = [along(cos, sin), along(-sin, cos), new Vector3(0, 0, 1)];
  if (isRigid) left.crossVectors(up.set(-slopeX, -slopeY, 1).normalize(), forward.normalize());
  return new Matrix4().makeBasis(forward, left, up).setPosition(pose.x, pose.y, pose.z + height);
}

/** Where the wheels touch the ground. They roll over a groove or a hole that is no wider than the robot's gap. */
function wheelsOn(scene: CollisionScene, robot: Robot, ground: Ground): Point3[] {
  const { pose, rise } = ground;
  const frame = frameOn(ground, true);
  return wheelsOf(robot).map((wheel) => {
    const { x, y } = new Vector3(...wheel, 0).applyMatrix4(frame);
    const near = pose.z + heightNear(ground, x - pose.x, y - pose.y);
    const at = (dx: number, dy: number) => scene.heightBelow(x + dx, y + dy, near + rise, near - rise) ?? -Infinity;
    const across = (dx: number, dy: number) => Math.min(at(dx, dy), at(-dx, -dy));
    const z = Math.max(at(0, 0), across(robot.maxGap / 2, 0), across(0, robot.maxGap / 2));
    return [x - pose.x, y - pose.y, (z > -Infinity ? z : near) - pose.z];
  });
}

/** By least squares. */
function fitPlane(points: Point3[]): Plane {
  const mean = (term: (point: Point3) => number) => points.reduce((sum, point) => sum + term(point), 0) / points.length;
  const middle = [0, 1, 2].map((axis) => mean((point) => point[axis]));
  const covariance = (i: number, j: number) => mean((point) => point[i] * point[j]) - middle[i] * middle[j];
  const [xx, xy, yy] = [covariance(0, 0), covariance(0, 1), covariance(1, 1)];
  const [xz, yz] = [covariance(0, 2), covariance(1, 2)];
  const determinant = xx * yy - xy ** 2 + 1e-12;
  const [slopeX, slopeY] = [(xz * yy - yz * xy) / determinant, (yz * xx - xz * xy) / determinant];
  return { slopeX, slopeY, height: middle[2] - slopeX * middle[0] - slopeY * middle[1] };
}
