// Compares frames with the floor of a map that has a prior. Lengths are in metres.
import { median } from '../base/arrays.ts';
import { type Point, VERTICAL_REACH } from '../base/pose.ts';
import { evenly } from '../base/random.ts';
import { matrixOf } from '../base/transform.ts';
import { UNITS_A_METRE } from './evidence/grid.ts';
import type { CheckedFrame } from './frame.ts';
import { LEVEL, TILT_ERROR } from './sensor-model.ts';

/** How far over a point the mesh's polygons are, each at its nearest point within a radius. */
export type RisesAround = (point: Point, radius: number) => number[];

/** A mesh's own height is off by the first. More than the second is no error of a localizer's. */
const LEAST_LIFT = 0.03;
const MOST_LIFT = 0.15;
/** So many times more of the floor that is seen must speak for a new lift than for the old. */
const CLEARLY = 10;
/** Farther off, a slope that the prior lacks may look like a drop. */
const REACH = 5;
/** So many of a frame's returns are looked at, and so many of those are compared with the mesh. */
const MOST_RETURNS = 4000;
const MOST_COMPARED = 150;

export class PriorFloor {
  readonly #risesAround: RisesAround;
  #lift = 0;

  constructor(risesAround: RisesAround) {
    this.#risesAround = risesAround;
  }

  /**
   * If a localizer's height is off, the floor that is seen makes steps with the prior's. A robot does not steer by its height, so
   * its frames are lifted onto that floor. The robot and the frame must agree on it, since either may be on something new.
   */
  lift(frame: CheckedFrame): CheckedFrame {
    const { robotPose, pose } = frame;
    const rises = robotPose ? this.#risesAround(robotPose, VERTICAL_REACH) : [];
    const rise = median(rises);
    const isLevel = rises.every((other) => Math.abs(other - rise) <= 2 * LEAST_LIFT);
    if (isLevel && Math.abs(rise) <= MOST_LIFT && Math.abs(rise - this.#lift) > LEAST_LIFT) {
      const seen = someOf(returnsOf(frame).filter(({ z }) => Math.abs(z - robotPose!.z) <= VERTICAL_REACH));
      const seenRises = seen.flatMap((point) => this.#risesAround(point, 0));
      const countAt = (lift: number) => seenRises.filter((other) => Math.abs(other - lift) <= LEAST_LIFT).length;
      if (countAt(rise) > CLEARLY * countAt(this.#lift)) this.#lift = rise;
    }
    const [x, y, z] = pose.position;
    const lifted = robotPose && { ...robotPose, z: robotPose.z + this.#lift };
    return { ...frame, pose: { ...pose, position: [x, y, z + this.#lift] }, robotPose: lifted };
  }

  /** Where the frame's rays go through the mesh at the robot's level, and end farther under it than noise explains. */
  holesIn(frame: CheckedFrame): Point[] {
    const [x, y, z] = frame.pose.position;
    const level = frame.robotPose?.z ?? NaN;
    const crossings = returnsOf(frame).flatMap((end) => {
      const range = Math.hypot(end.x - x, end.y - y);
      const share = (z - level) / (z - end.z);
      const isThrough =
        level - end.z > LEVEL / UNITS_A_METRE + TILT_ERROR * range && share > 0 && share * range <= REACH;
      return isThrough ? { x: x + share * (end.x - x), y: y + share * (end.y - y), z: level } : [];
    });
    const isOnMesh = (point: Point) => this.#risesAround(point, 0).some((rise) => Math.abs(rise) <= 2 * LEAST_LIFT);
    return someOf(crossings).filter(isOnMesh);
  }
}

/** Some of them, in the world. */
function returnsOf({ points, pose: { position, orientation } }: CheckedFrame): Point[] {
  const m = matrixOf(orientation);
  return evenly(points.length / 3, MOST_RETURNS).map((i) => {
    const along = (row: number) =>
      position[row] +
      m[3 * row] * points[3 * i] +
      m[3 * row + 1] * points[3 * i + 1] +
      m[3 * row + 2] * points[3 * i + 2];
    return { x: along(0), y: along(1), z: along(2) };
  });
}

function someOf(points: Point[]): Point[] {
  return evenly(points.length, MOST_COMPARED).map((i) => points[i]);
}
