// The ground under the robot at a pose, found by rays. Like body.ts, it shares no cells or rounding with the build.
import type { Point3 } from '../base/bounds.ts';
import { separation } from '../base/polygon-distance.ts';
import { type Point2, rotate } from '../base/polygon.ts';
import type { Pose } from '../base/pose.ts';
import type { Robot } from '../robot/robot.ts';
import type { CollisionScene } from './collision-scene.ts';

/** The rays are this many metres apart. */
export const SPACING = 0.07;
/** How many metres the ground may rise or fall unseen between the rays. */
export const ROUGHNESS = 0.01;

/** Positions are relative to the pose, along the world's axes. */
export interface Ground {
  pose: Pose;
  outline: readonly Point2[];
  /** Where the rays met ground, under the footprint and a little around it. */
  samples: Point3[];
  /** Where they met none, with the height of the ground nearby. */
  misses: Point3[];
  /** The most by which one sample lies above or below the next. */
  rise: number;
}

/** In radians. */
export interface Tilt {
  incline: number;
  roll: number;
}

/** A flood fill from the pose. Each ray takes the highest surface within a step of the sample that it came from. */
export function groundUnder(scene: CollisionScene, robot: Robot, pose: Pose): Ground | undefined {
  const outline = rotate(robot.footprint.outline, pose.yaw);
  const isCentral = (x: number, y: number) => Math.hypot(x, y) <= robot.maxGap + 2 * SPACING;
  const isUnder = (x: number, y: number) =>
    isCentral(x, y) || separation(outline, [[x, y]]).distance <= robot.footprint.padding + SPACING;
  const rise = Math.max(robot.maxStep, 2 * SPACING * Math.tan(robot.maxSlope)) + ROUGHNESS;
  const ground: Ground = { pose, outline, samples: [], misses: [], rise };

  const seen = new Set(['0,0']);
  const open: Point3[] = [[0, 0, pose.z]];
  for (const [i, j, from] of open) {
    const z = scene.heightBelow(pose.x + i * SPACING, pose.y + j * SPACING, from + rise, from - rise);
    (z === undefined ? ground.misses : ground.samples).push([i * SPACING, j * SPACING, (z ?? from) - pose.z]);
    for (const [x, y] of [
      [i + 1, j],
      [i - 1, j],
      [i, j + 1],
      [i, j - 1],
    ]) {
      if (!seen.has(`${x},${y}`) && isUnder(x * SPACING, y * SPACING)) open.push([x, y, z ?? from]);
      seen.add(`${x},${y}`);
    }
  }
  return ground.samples.some(([x, y]) => isCentral(x, y)) ? ground : undefined;
}

/** How the plane through the ground under the footprint leans: at its steepest, and across the heading. */
export function tiltOf({ pose, outline, samples }: Ground, { footprint }: Robot): Tilt {
  const under = samples.filter(([x, y]) => separation(outline, [[x, y]]).distance <= footprint.padding);
  const { slopeX, slopeY } = fitPlane(under.length >= 9 ? under : samples);
  const across = slopeY * Math.cos(pose.yaw) - slopeX * Math.sin(pose.yaw);
  return { incline: Math.atan(Math.hypot(slopeX, slopeY)), roll: Math.atan(Math.abs(across)) };
}

/** The slopes of the least-squares plane through some points. */
export function fitPlane(points: Point3[]): { slopeX: number; slopeY: number } {
  const mean = (term: (point: Point3) => number) => points.reduce((sum, point) => sum + term(point), 0) / points.length;
  const covariance = (i: number, j: number) => mean((p) => p[i] * p[j]) - mean((p) => p[i]) * mean((p) => p[j]);
  const xx = covariance(0, 0);
  const xy = covariance(0, 1);
  const yy = covariance(1, 1);
  const xz = covariance(0, 2);
  const yz = covariance(1, 2);
  const determinant = xx * yy - xy ** 2 + 1e-12;
  return { slopeX: (xz * yy - yz * xy) / determinant, slopeY: (yz * xx - xz * xy) / determinant };
}
