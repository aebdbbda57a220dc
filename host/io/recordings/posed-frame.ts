// From a cloud and its poses, recorded or live, to the frame that a map takes.
import type { Point3 } from '../../base/bounds.ts';
import type { Point, Pose } from '../../base/pose.ts';
import { compose, levelling, type Transform, yawOf } from '../../base/transform.ts';
import type { Frame } from '../../mapping/frame.ts';
import type { Poses } from './source.ts';

export interface Mounting {
  /** The way down in the poses' world. The map is turned by the least angle that makes it level. */
  gravity?: Point3;
  /** Where the sensor is from the robot's position on the ground: forward, left and up. */
  sensorAt?: Point;
}

export function frameOf(points: ArrayLike<number>, { sensor, base }: Poses, { gravity, sensorAt }: Mounting): Frame {
  const level = (transform: Transform) => (gravity ? compose(levelling(gravity), transform) : transform);
  const pose = level(sensor);
  if (base) return { points, pose, robotPose: poseBehind(level(base)) };
  return { points, pose, robotPose: sensorAt && poseBehind(pose, sensorAt) };
}

/** The level pose from which a frame lies at `offset`. */
export function poseBehind(frame: Transform, offset: Point = { x: 0, y: 0, z: 0 }): Pose {
  const [x, y, z] = frame.position;
  const yaw = yawOf(frame);
  const cos = Math.cos(yaw);
  const sin = Math.sin(yaw);
  return { x: x - cos * offset.x + sin * offset.y, y: y - sin * offset.x - cos * offset.y, z: z - offset.z, yaw };
}
