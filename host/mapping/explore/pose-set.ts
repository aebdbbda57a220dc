// A set of poses in which those that are nearly the same count once. So it grows with the site, and not with time.
import { wrap } from '../../base/angles.ts';
import type { Goal, Point, Pose } from '../../base/pose.ts';
import { metresApart, PointIndex } from './point-index.ts';

/** x, y, z and yaw. */
export const NUMBERS_A_POSE = 4;
/** In metres. Places shift as the mesh changes, so a viewpoint this near to a spent one is the same one. */
export const SPENT_RADIUS = 0.2;
/** Poses are kept in these parts of a metre and of a radian, so that they are short in a file and read back the same. */
const PARTS = 100;
/** Poses that differ by less count as one, in metres and radians. */
const SAME_PLACE = 0.15;
const SAME_HEADING = Math.PI / 12;

export class PoseSet {
  readonly #poses: Pose[] = [];
  readonly #index = new PointIndex<Pose>();

  constructor(saved: number[] = []) {
    for (let at = 0; at < saved.length; at += NUMBERS_A_POSE) this.#keep(saved.slice(at, at + NUMBERS_A_POSE));
  }

  get isEmpty(): boolean {
    return !this.#poses.length;
  }

  add(pose: Pose): void {
    if (!this.has(pose)) this.#keep(numbersIn(pose));
  }

  /** Without a yaw, a pose of any heading will do. */
  has(goal: Goal, reach = SAME_PLACE): boolean {
    const isSameHeading = ({ yaw }: Pose) => goal.yaw === undefined || Math.abs(wrap(yaw - goal.yaw)) <= SAME_HEADING;
    return this.near(goal, reach).some((pose) => metresApart(pose, goal) <= reach && isSameHeading(pose));
  }

  /** Seen from above. */
  near(point: Point, reach: number): Pose[] {
    return this.#index.near(point, reach);
  }

  toSaved(): number[] {
    return this.#poses.flatMap(numbersIn);
  }

  #keep(parts: number[]): void {
    const [x, y, z, yaw] = parts.map((part) => part / PARTS);
    const pose = { x, y, z, yaw };
    this.#poses.push(pose);
    this.#index.add(pose);
  }
}

function numbersIn({ x, y, z, yaw }: Pose): number[] {
  // Adding 0 turns -0 into 0, as a file does.
  return [x, y, z, wrap(yaw)].map((value) => Math.round(value * PARTS) + 0);
}
