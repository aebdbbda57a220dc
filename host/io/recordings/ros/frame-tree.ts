import {
  compose,
  distanceBetween,
  IDENTITY,
  invert,
  isSameTransform,
  type Transform,
  withUnitQuaternion,
} from '../../../base/transform.ts';
import { badFrame } from '../source.ts';
import { type Sample, Timeline } from '../timeline.ts';

/** Where `child` is in `parent`. */
export interface StampedTransform extends Sample {
  parent: string;
  child: string;
  /** A static transform holds at all times. */
  isStatic?: boolean;
}

/** From one frame to its parent, which may change from sample to sample. */
interface Link {
  isStatic: boolean;
  timeline: Timeline<StampedTransform>;
  /** The first transform that was added, against which motion is measured. */
  first: Transform;
  moves: boolean;
  /** In metres. */
  travel: number;
}

/** tf2's limit on how far a quaternion's squared length may be from 1. */
const QUATERNION_TOLERANCE = 0.01;

/** Why tf2 would ignore this transform, if it would. */
export function faultOf({ parent, child, transform: { position, orientation } }: StampedTransform): string | undefined {
  if (!parent || !child) return 'a frame has no name';
  if (parent === child) return 'a frame is its own parent';
  if (![...position, ...orientation].every(Number.isFinite)) return 'a number is NaN or infinite';
  if (Math.abs(Math.hypot(...orientation) ** 2 - 1) >= QUATERNION_TOLERANCE) return 'a quaternion is not of length 1';
  return undefined;
}

/** ROS's tree of coordinate frames, by the rules of tf2. Times are in seconds. */
export class FrameTree {
  readonly #links = new Map<string, Link>();
  readonly #window: number;

  /** Each link keeps the samples of its last `window` seconds. */
  constructor(window = Infinity) {
    this.#window = window;
  }

  /** A static transform replaces all that was known of its child, and so does the first moving one after it. */
  add(stamped: StampedTransform): void {
    if (faultOf(stamped)) return;
    const { child, isStatic = false } = stamped;
    const transform = withUnitQuaternion(stamped.transform);
    let link = this.#links.get(child);
    if (!link || link.isStatic || isStatic) {
      link = { isStatic, timeline: new Timeline(), first: transform, moves: false, travel: 0 };
      this.#links.set(child, link);
    }
    link.timeline.add({ ...stamped, transform });
    link.timeline.forgetBefore(stamped.time - this.#window);
    link.moves ||= !isSameTransform(link.first, transform);
    link.travel = Math.max(link.travel, distanceBetween(link.first, transform));
  }

  /** Makes the frame a root. */
  detach(frame: string): void {
    this.#links.delete(frame);
  }

  /** The frames that have a parent. */
  children(): string[] {
    return [...this.#links.keys()];
  }

  /** Whether the frame has ever shifted or turned in its parent. */
  moves(frame: string): boolean {
    return this.#links.get(frame)?.moves ?? false;
  }

  /** How many metres the frame has been, at most, from where it began in its parent. */
  travel(frame: string): number {
    return this.#links.get(frame)?.travel ?? 0;
  }

  /** The time of the frame's last pose in its parent. It is infinite for a static frame or a root. */
  latest(frame: string): number {
    const link = this.#links.get(frame);
    return !link || link.isStatic ? Infinity : link.timeline.samples.at(-1)!.time;
  }

  /** The last time at which every link between two frames is known. Undefined if the two are not joined. */
  latestBetween(from: string, to: string): number | undefined {
    const way = this.#way(from, to, Infinity);
    return way && Math.min(...[...way.up, ...way.down].map((frame) => this.latest(frame)));
  }

  parentOf(frame: string, time: number): string | undefined {
    const timeline = this.#links.get(frame)?.timeline;
    return (timeline?.at(time) ?? timeline?.nearest(time))?.parent;
  }

  /** The frame, its parent, and so on up to the root, or once round a loop. */
  lineage(frame: string, time: number): string[] {
    const frames = [frame];
    let parent = this.parentOf(frame, time);
    while (parent !== undefined && !frames.includes(parent)) {
      frames.push(parent);
      parent = this.parentOf(parent, time);
    }
    return frames;
  }

  /** The frames on the way from one to another, both included. Undefined if the two are not joined. */
  path(from: string, to: string, time: number): string[] | undefined {
    const way = this.#way(from, to, time);
    return way && [...way.up, way.top, ...way.down.toReversed()];
  }

  /** Where `frame` is in `target`. */
  lookUp(frame: string, target: string, time: number): Transform {
    const way = this.#way(frame, target, time);
    if (!way) throw badFrame(`the frame ${frame} is not joined to ${target} at ${time.toFixed(3)} s`);
    const toTop = (frames: string[]) =>
      frames.reduce((inner: Transform, each) => compose(this.#linkAt(each, time), inner), IDENTITY);
    return compose(invert(toTop(way.down)), toTop(way.up));
  }

  /** The nearest ancestor that two frames share, and each one's lineage below it. */
  #way(from: string, to: string, time: number): { up: string[]; top: string; down: string[] } | undefined {
    const up = this.lineage(from, time);
    const down = this.lineage(to, time);
    const top = up.includes(to) ? to : up.find((frame) => down.includes(frame));
    if (top === undefined) return undefined;
    return { up: up.slice(0, up.indexOf(top)), top, down: down.slice(0, down.indexOf(top)) };
  }

  #linkAt(child: string, time: number): Transform {
    const { isStatic, timeline } = this.#links.get(child)!;
    const sample = isStatic ? timeline.samples[0] : timeline.at(time);
    if (sample) return sample.transform;
    throw badFrame(`no pose of ${child} in ${this.parentOf(child, time)} was recorded ${timeline.explainGap(time)}`);
  }
}
