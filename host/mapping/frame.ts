// One posed cloud, on its way into the map.
import { type Bounds, boundsFrom, boundsOf } from '../base/bounds.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkLabels, copyLabels, type GivenLabels, type Labels } from '../base/label-ids.ts';
import { checkPose, type Pose } from '../base/pose.ts';
import { checkTransform, type Transform } from '../base/transform.ts';
import { checkKeys, checkNumber } from '../base/validate.ts';
import { MAX_DISTANCE, MAX_HEIGHT } from './evidence/grid.ts';
import type { MapSettings } from './options.ts';

export interface Frame {
  /** x, y, z for each point, in the sensor's frame. Points that are NaN or (0, 0, 0) are skipped. */
  points: ArrayLike<number>;
  /** What each point is. They are read only for a robot with a `terrain`. */
  labels?: GivenLabels;
  /** From the sensor's frame to the world. */
  pose: Transform;
  /** Where the robot stands. Points on its own body are then ignored, and what it covers is confirmed. */
  robotPose?: Pose;
  /** When it was taken, in seconds on any clock. Without it, frames are 0.1 s apart. */
  time?: number;
}

export interface CheckedFrame extends Frame {
  labels?: Labels;
}

/** Returns a copy that the caller cannot change. */
export function checkFrame(frame: Frame, { robot }: MapSettings): CheckedFrame {
  checkKeys('bad-frame', 'the frame', frame, ['points', 'labels', 'pose', 'robotPose', 'time']);
  const { points, robotPose, time } = frame;
  if (typeof points !== 'object' || points?.length % 3 !== 0 || typeof (points[0] ?? 0) !== 'number') {
    throw new NavMeshError('bad-frame', 'points must be a flat array of numbers, three for each point');
  }
  const pose = checkTransform('bad-frame', 'pose', frame.pose);
  if (robotPose !== undefined) checkPose('robotPose', robotPose, 'bad-frame');
  if (time !== undefined)
    checkNumber('bad-frame', 'time', time, { min: -Number.MAX_VALUE, max: Number.MAX_VALUE, unit: 'seconds' });
  for (const [x, y, z] of [pose.position, ...(robotPose ? [[robotPose.x, robotPose.y, robotPose.z]] : [])]) {
    if (Math.max(Math.abs(x), Math.abs(y)) <= MAX_DISTANCE && Math.abs(z) <= MAX_HEIGHT) continue;
    const limits = `${Math.floor(MAX_DISTANCE / 1000)} km from the origin and ${Math.floor(MAX_HEIGHT / 1000)} km in height`;
    throw new NavMeshError('bad-frame', `a pose is at (${x}, ${y}, ${z}); the limits are ${limits}`);
  }
  const checked = { points: new Float64Array(points), pose, robotPose: robotPose && { ...robotPose }, time };
  if (!robot.terrain || frame.labels === undefined) return checked;
  return { ...checked, labels: copyLabels(checkLabels(frame.labels, points.length / 3, 'point', 'bad-frame')) };
}

/** The box that a frame can change. */
export function reachOfFrame({ pose, robotPose }: Frame, maxRange: number): Bounds {
  const robot = robotPose ? [robotPose.x, robotPose.y, robotPose.z] : [];
  const { min, max } = boundsOf([...pose.position, ...robot]);
  return boundsFrom((axis) => [min[axis] - maxRange, max[axis] + maxRange]);
}
