// Notices when the poses jump, as they do when a SLAM program closes a loop or a localizer finds itself again. The pose alone
// cannot tell, since frames may be far apart. But after a jump, the frame fits the map where the robot was expected to be, and
// not where it is said to be.
import { wrap } from '../../base/angles.ts';
import { distance, type Pose } from '../../base/pose.ts';
import { LOWEST_ROOM } from '../sensor-model.ts';
import type { Bins } from './bins.ts';
import { FrameFit, type Returns, TOLERANCE, USUAL_RANGE } from './frame-fit.ts';
import { inUnits } from './grid.ts';

/** The misfit at the given pose must be so many times that at the expected one, and more than a person or two would make. */
const CLEARLY = 3;
const LEAST_MISFIT = 0.04;
const LEAST_SAMPLES = 20;

/** One pose, as it is given now and as the map has it. If the frame fits nowhere near, the second is not known. */
export interface Jump {
  to: Pose;
  from?: Pose;
}

export class JumpDetector {
  readonly #bins: Bins;
  /** The last frames' poses and clocks, the newest first. Two sensors may take turns. */
  #past: { pose: Pose; clock: number }[] = [];

  constructor(bins: Bins) {
    this.#bins = bins;
  }

  /** For a frame that is not in the map yet, with the pose of the robot, or else of the sensor. */
  check(pose: Pose, clock: number, returns: Returns): Jump | undefined {
    const expected = this.#expectedAt(clock);
    this.#past = [{ pose, clock }, ...this.#past.slice(0, 3)];
    const isNear = (other: Pose) =>
      inUnits(distance(other, pose) + USUAL_RANGE * Math.abs(wrap(other.yaw - pose.yaw))) <= TOLERANCE;
    // After a ride in a lift, the same cabin is on another storey.
    if (expected.some(isNear) || inUnits(Math.abs(pose.z - expected[0]?.z)) > LOWEST_ROOM) return undefined;

    const frame = new FrameFit(this.#bins, pose, returns);
    const { misfit, conflicts, matches } = frame.at(pose);
    if (misfit < Math.max(LEAST_MISFIT * frame.samples.length, LEAST_SAMPLES)) return undefined;
    const [likeliest] = expected.map((other) => ({ other, ...frame.at(other) })).sort((a, b) => a.misfit - b.misfit);
    const from = likeliest?.misfit < misfit ? frame.refine(likeliest.other) : undefined;
    const isExplained = from && CLEARLY * frame.at(from).misfit <= misfit;
    if (!isExplained && conflicts < Math.max(matches, LEAST_SAMPLES)) return undefined;
    this.#past.length = 1;
    return { to: pose, from: isExplained ? from : undefined };
  }

  /** The robot has gone on as it was moving, or it has stopped. */
  #expectedAt(clock: number): Pose[] {
    return [0, 1].flatMap((skipped) => {
      const [last, before] = [this.#past[skipped], this.#past[2 * skipped + 1]];
      if (!before) return last?.pose ?? [];
      const share = ((clock - last.clock) | 0) / ((last.clock - before.clock) | 0);
      const [x, y, z] = (['x', 'y', 'z'] as const).map(
        (key) => last.pose[key] + share * (last.pose[key] - before.pose[key]),
      );
      return [{ x, y, z, yaw: last.pose.yaw + share * wrap(last.pose.yaw - before.pose.yaw) }, last.pose];
    });
  }
}
