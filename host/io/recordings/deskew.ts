// A lidar moves while it sweeps. Deskewing puts each point where the sensor would have seen it at the sweep's stamp.
import { unlessRefused, type Warn } from '../../base/errors.ts';
import { compose, invert, matrixOf, type Transform } from '../../base/transform.ts';

export interface Sweep {
  /** x, y, z for each point. */
  points: ArrayLike<number>;
  /** For each point, as its driver wrote it: seconds or nanoseconds, from the stamp or on the stamp's clock. */
  times?: ArrayLike<number>;
}

export interface DeskewOptions {
  /** False for clouds that are deskewed already, and still carry their times. */
  deskew?: boolean;
}

/** Velodyne's is `time` and Ouster's `t`. Hesai, RoboSense and Livox have `timestamp`. */
export const TIME_FIELDS = ['time', 't', 'timestamp', 'offset_time'];

/** In seconds. The slowest lidars turn in 0.2 s, and times that run from 0 to 1 are shares of a sweep. */
export const MAX_SWEEP = 0.3;
const MIN_SWEEP = 0.001;
/** In metres. A nearer point may be on the robot, which moves with the sensor, so the map knows it only unmoved. */
const MIN_RANGE = 1;
/** Poses are looked up at the ends of so many equal parts of a sweep, and blended in between. */
const PARTS = 16;
const DESKEWED_NAME = /(?<!un)(deskewed|compensated|registered|rectified)|undistort/i;

/** Whether the times of the clouds in a topic or folder are to be used. Correcting twice is as bad as not at all. */
export function needsDeskewing(name: string, { deskew = true }: DeskewOptions): boolean {
  return deskew && !DESKEWED_NAME.test(name);
}

/** `poseAt` gives the pose of the points' frame in any frame that stands still, and refuses a time without one. */
export function deskew(
  sweep: Sweep,
  stamp: number,
  poseAt: (time: number) => Transform,
  warn: Warn,
): ArrayLike<number> {
  const { points, times } = sweep;
  if (!times) return points;
  const span = spanOf(sweep, stamp);
  if (!span) {
    warn(`sweeps whose points' times are all alike, or not within ${MAX_SWEEP} s of their stamp, are not deskewed`);
    return points;
  }
  const motions = unlessRefused(() => {
    const toStamp = invert(poseAt(stamp));
    return Array.from({ length: PARTS + 1 }, (_, i) =>
      compose(toStamp, poseAt(span.start + (i / PARTS) * (span.end - span.start))),
    );
  });
  if (!motions) {
    warn('sweeps that lack frequent poses from their start to their end are not deskewed');
    return points;
  }
  warn("sweeps are deskewed by their points' times; if they were so already, give --no-deskew");

  const matrices = Float64Array.from(
    motions.flatMap(({ orientation, position }) => [...matrixOf(orientation), ...position]),
  );
  const moved = Float64Array.from(points);
  for (let i = 0; i < times.length; i++) {
    if (!isMovable(points, i)) continue;
    const place = (PARTS * (times[i] - span.least)) / (span.most - span.least);
    const part = Math.min(Math.floor(place), PARTS - 1);
    for (let row = 0; row < 3; row++) {
      const before = coordinateOf(points, i, matrices, part, row);
      moved[3 * i + row] = before + (place - part) * (coordinateOf(points, i, matrices, part + 1, row) - before);
    }
  }
  return moved;
}

/** The last time for which `deskew` needs a pose. */
export function endOf(sweep: Sweep, stamp: number): number {
  return Math.max(stamp, spanOf(sweep, stamp)?.end ?? stamp);
}

/** The `least` and `most` of the times, and those as `start` and `end` on the stamp's clock, if they make sense. */
function spanOf({ points, times = [] }: Sweep, stamp: number) {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < times.length; i++) {
    // A point without a reading may have no time either.
    if (!isMovable(points, i)) continue;
    least = Math.min(least, times[i]);
    most = Math.max(most, times[i]);
  }
  const perSecond = most - least > MAX_SWEEP ? 1e9 : 1;
  if (!((most - least) / perSecond >= MIN_SWEEP)) return undefined;
  // Both origins fit only when a simulation has just begun.
  const reachFrom = (origin: number) => Math.max(stamp - origin - least / perSecond, origin + most / perSecond - stamp);
  const origin = reachFrom(stamp) <= reachFrom(0) ? stamp : 0;
  if (!(reachFrom(origin) <= MAX_SWEEP)) return undefined;
  return { least, most, start: origin + least / perSecond, end: origin + most / perSecond };
}

function isMovable(points: ArrayLike<number>, i: number): boolean {
  const squaredRange = points[3 * i] ** 2 + points[3 * i + 1] ** 2 + points[3 * i + 2] ** 2;
  return squaredRange >= MIN_RANGE ** 2 && squaredRange < Infinity;
}

/** One coordinate of point `i` after a motion. Each motion is a rotation by rows, and then a translation. */
function coordinateOf(
  points: ArrayLike<number>,
  i: number,
  matrices: Float64Array,
  motion: number,
  row: number,
): number {
  const at = 12 * motion + 3 * row;
  const turned =
    matrices[at] * points[3 * i] + matrices[at + 1] * points[3 * i + 1] + matrices[at + 2] * points[3 * i + 2];
  return turned + matrices[12 * motion + 9 + row];
}
