import { distanceBetween, interpolate, isSameTransform, type Transform } from '../../base/transform.ts';

export interface Sample {
  /** In seconds. */
  time: number;
  transform: Transform;
  /** The frame that the transform leads to. Samples with different parents are never blended. */
  parent?: string;
}

/** In seconds: times this close are one moment, written to different numbers of digits. */
const SAME_MOMENT = 0.001;
/** In seconds: how far from a sample it is still used where there is nothing to interpolate with. */
const OVERHANG = 0.05;
/** In seconds: the widest gap that is bridged. */
const MAX_GAP = 2;

/** No ground robot is faster, in metres a second. */
const MAX_SPEED = 30;
/** In metres: how far a localizer may move a pose at once when it corrects itself. */
const MAX_CORRECTION = 5;

/** How many metres apart two true poses can be that are this many seconds apart. */
export function reachIn(seconds: number): number {
  return MAX_CORRECTION + MAX_SPEED * Math.abs(seconds);
}

/** The poses of one thing over time. Samples may be added in any order. */
export class Timeline<S extends Sample = Sample> {
  readonly #samples: S[] = [];

  /** In order of time. */
  get samples(): readonly S[] {
    return this.#samples;
  }

  add(sample: S): void {
    this.#samples.splice(this.#countUpTo(sample.time), 0, sample);
  }

  /** Keeps the last sample before that time too, so that every later pose can still be interpolated. */
  forgetBefore(time: number): void {
    this.#samples.splice(0, Math.max(this.#countUpTo(time) - 1, 0));
  }

  /** Undefined if no pose was recorded around that time. */
  at(time: number): S | undefined {
    const nearest = this.nearest(time);
    if (!nearest) return undefined;
    if (this.hasSampleAt(time)) return nearest;

    const next = this.#countUpTo(time);
    const before = this.#samples[next - 1];
    const after = this.#samples[next];
    const between = before && after && sampleBetween(before, after, time);
    if (between) return between;
    return Math.abs(nearest.time - time) <= OVERHANG ? nearest : undefined;
  }

  hasSampleAt(time: number): boolean {
    const nearest = this.nearest(time);
    return nearest !== undefined && Math.abs(nearest.time - time) <= SAME_MOMENT;
  }

  nearest(time: number): S | undefined {
    const next = this.#countUpTo(time);
    const before = this.#samples[next - 1];
    const after = this.#samples[next];
    if (!before || !after) return before ?? after;
    return time - before.time <= after.time - time ? before : after;
  }

  /** Why `at` has nothing for that time, as the end of a sentence. There must be a sample. */
  explainGap(time: number): string {
    const next = this.#countUpTo(time);
    const asked = `around ${time.toFixed(3)} s`;
    if (next === 0 || next === this.#samples.length)
      return `${asked}, only ${describeSpan(this.#samples[0].time, this.#samples.at(-1)!.time)}`;

    const before = this.#samples[next - 1];
    const after = this.#samples[next];
    const gap = after.time - before.time;
    if (gap > MAX_GAP) return `${asked}: there is a gap of ${gap.toFixed(1)} s, and at most ${MAX_GAP} s is bridged`;
    return `${asked}: it jumps by ${distanceBetween(before.transform, after.transform).toFixed(0)} m there`;
  }

  #countUpTo(time: number): number {
    let low = 0;
    let high = this.#samples.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#samples[middle].time <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** A time since 1970 shows its unit by its size. Any smaller one is taken as seconds. */
export function unitsPerSecondOf(time: number): number {
  return [1e9, 1e6, 1e3].find((units) => time / units > 1e8) ?? 1;
}

export function describeSpan(first: number, last: number): string {
  return `from ${first.toFixed(3)} to ${last.toFixed(3)} s`;
}

function sampleBetween<S extends Sample>(before: S, after: S, time: number): S | undefined {
  const gap = after.time - before.time;
  if (before.parent !== after.parent) return gap <= MAX_GAP ? before : undefined;
  if (isSameTransform(before.transform, after.transform)) return before;
  if (gap > MAX_GAP || distanceBetween(before.transform, after.transform) > reachIn(gap)) return undefined;
  return { ...before, time, transform: interpolate(before.transform, after.transform, (time - before.time) / gap) };
}
