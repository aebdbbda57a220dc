// Notices when the poses jump, as they do when a SLAM program closes a loop or a localizer finds itself again. The pose alone
// cannot tell, since frames may be far apart. But after a jump, the frame fits the map where the robot was expected to be, and
// not where it is said to be.
import { wrap } from '../../base/angles.ts';
import { metresBetween, type Pose } from '../../base/pose.ts';
import { LOWEST_ROOM } from '../sensor-model.ts';
import type { Bins } from './bins.ts';
import { type Fit, FrameFit, type Returns, TOLERANCE, USUAL_RANGE } from './frame-fit.ts';
import { inUnits, UNITS_A_METRE } from './grid.ts';

/** In metres. */
const SHIFT = TOLERANCE / UNITS_A_METRE;
/** In m/s² and rad/s². No ground robot changes its motion faster. */
const MOST_ACCELERATION = 10;
const MOST_TURN_ACCELERATION = 20;
/**
 * The misfit at the given pose must be so many times that at the expected one, and greater by a share of the samples. Much less
 * will do if no robot could have got there. A person may account for a few samples.
 */
const CLEARLY = { ratio: 3, share: 0.02 };
const AT_ALL = { ratio: 1.5, share: 0.006 };
const FEW_SAMPLES = 2;
/** A frame with more conflicts than matches, and so many, is misplaced even if its right place is not found. */
const MANY_SAMPLES = 50;
/** A hidden sample counts as this share of a conflict. */
const HIDDEN = 0.3;

/** One pose, as it is given now and as the map has it. If the frame fits nowhere near, the second is not known. */
export interface Jump {
  to: Pose;
  from?: Pose;
}

/** In metres and radians. */
export interface JumpSize {
  distance: number;
  turn: number;
}

export function sizeOfJump({ from, to }: Jump): JumpSize | null {
  return from ? { distance: metresBetween(from, to), turn: Math.abs(wrap(to.yaw - from.yaw)) } : null;
}

export class JumpDetector {
  readonly #bins: Bins;
  /** The last frames' poses and clocks, the newest first. Two sensors may take turns. */
  #past: { pose: Pose; clock: number }[] = [];

  constructor(bins: Bins) {
    this.#bins = bins;
  }

  /**
   * For a frame that is not in the map yet, with the pose of the robot, or else of the sensor. Without the frame's own time,
   * the `clock` says nothing of how fast the robot has moved.
   */
  check(pose: Pose, clock: number, isTimed: boolean, returns: Returns): Jump | undefined {
    const moving = this.#expectedAt(clock);
    const expected = [...moving, ...this.#past.slice(0, 1).map((frame) => frame.pose)];
    const seconds = isTimed ? ((clock - this.#past[0]?.clock) | 0) / 1000 : Infinity;
    this.#past = [{ pose, clock }, ...this.#past.slice(0, 3)];
    const isInReach = (other: Pose, seconds = 0) =>
      metresBetween(other, pose) <= SHIFT + (MOST_ACCELERATION * seconds ** 2) / 2 &&
      Math.abs(wrap(other.yaw - pose.yaw)) <= SHIFT / USUAL_RANGE + (MOST_TURN_ACCELERATION * seconds ** 2) / 2;
    // After a ride in a lift, the same cabin is on another storey.
    if (expected.some((other) => isInReach(other)) || inUnits(Math.abs(pose.z - expected[0]?.z)) > LOWEST_ROOM)
      return undefined;

    const isPossible = !moving.length || moving.some((other) => isInReach(other, seconds));
    const { ratio, share } = isPossible ? CLEARLY : AT_ALL;
    const frame = new FrameFit(this.#bins, pose, returns);
    const given = frame.at(pose);
    const misfit = misfitOf(given);
    const least = Math.max(share * frame.size, FEW_SAMPLES);
    if (misfit < least) return undefined;
    const from = frame.bestNear(expected);
    const rest = from ? misfitOf(frame.at(from)) : Infinity;
    const isExplained = misfit >= Math.max(ratio * rest, rest + least) && !isInReach(from!);
    if (!isExplained && given.conflicts < Math.max(given.matches, MANY_SAMPLES)) return undefined;
    this.#past.length = 1;
    return { to: pose, from: isExplained ? from : undefined };
  }

  /** If the robot has gone on as it was moving. */
  #expectedAt(clock: number): Pose[] {
    return [0, 1].flatMap((skipped) => {
      const [last, before] = [this.#past[skipped], this.#past[2 * skipped + 1]];
      if (!before) return [];
      const share = ((clock - last.clock) | 0) / ((last.clock - before.clock) | 0);
      const [x, y, z] = (['x', 'y', 'z'] as const).map(
        (key) => last.pose[key] + share * (last.pose[key] - before.pose[key]),
      );
      return { x, y, z, yaw: last.pose.yaw + share * wrap(last.pose.yaw - before.pose.yaw) };
    });
  }
}

/** A frame that meets nothing of the map may have jumped out of its range, so all its gaps count. */
function misfitOf({ matches, conflicts, hidden, gaps }: Fit): number {
  return conflicts + HIDDEN * (matches ? hidden : gaps - conflicts);
}
