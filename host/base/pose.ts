import { type ErrorCode, NavMeshError } from './errors.ts';
import { show } from './validate.ts';

/** In metres, with Z up. */
export interface Point {
  x: number;
  y: number;
  z: number;
}

/** A position on the ground, and a heading in radians from +X toward +Y. */
export interface Pose extends Point {
  yaw: number;
}

/** A pose of a path. Its marks are about the leg that begins there. */
export interface PathPose extends Pose {
  /** The leg is walked crouched. On the last pose: the robot is still crouched there. */
  crouch?: boolean;
  /** The leg is not walked: it is the link of this name. */
  link?: string;
}

/** A point belongs to the surface within this many metres above or below it. */
export const VERTICAL_REACH = 0.3;

export function metresBetween(from: Point, to: Point): number {
  return Math.hypot(to.x - from.x, to.y - from.y, to.z - from.z);
}

export function checkPoint(name: string, point: Point, code: ErrorCode = 'bad-query'): void {
  if (Number.isFinite(point?.x) && Number.isFinite(point.y) && Number.isFinite(point.z)) return;
  if (typeof point !== 'object' || point === null || Array.isArray(point)) {
    throw new NavMeshError(
      code,
      `${name} is ${show(point)}; give an object such as {"x": 1, "y": 2, "z": 0, "yaw": 0}`,
    );
  }
  const key = (['x', 'y', 'z'] as const).find((axis) => !Number.isFinite(point[axis]))!;
  throw new NavMeshError(code, `${name}.${key} is ${show(point[key])}; give a finite number of metres`);
}

export function checkPose(name: string, pose: Pose, code: ErrorCode = 'bad-query'): void {
  checkPoint(name, pose, code);
  if (!Number.isFinite(pose.yaw))
    throw new NavMeshError(code, `${name}.yaw is ${show(pose.yaw)}; give a finite number of radians`);
}

export function checkPoses<Poses extends readonly Pose[]>(poses: Poses, name = 'poses'): Poses {
  if (!Array.isArray(poses))
    throw new NavMeshError('bad-query', `${name} is ${show(poses)}; give an array of {x, y, z, yaw}`);
  poses.forEach((pose, i) => checkPose(`${name}[${i}]`, pose));
  return poses;
}

/** Where to go. Without a yaw, any heading will do. */
export interface Goal extends Point {
  yaw?: number;
}

export function checkGoal(name: string, goal: Goal): void {
  if (goal?.yaw === undefined) checkPoint(name, goal);
  else checkPose(name, goal as Pose);
}
