// Cuts each column where its points have a gap. What is left are *intervals*: a piece of floor, of wall, or of both.
import type { Scratch } from '../../pipeline/scratch.ts';
import { BIN_COLUMNS, COLUMN } from '../evidence/grid.ts';
import {
  FROM_ABOVE,
  HEIGHT,
  PIERCED,
  PLACE,
  POINT_WORDS,
  PRIOR,
  quarterOf,
  STATE,
  TRAIL,
  TRODDEN,
  WEIGHT_BITS,
  xOf,
  yOf,
} from '../evidence/point.ts';
import { SAME_THING, SPOT_RADIUS } from '../sensor-model.ts';
import type { Limits } from './limits.ts';
import type { Window } from './window.ts';

/** Beside a return, trodden ground says next to nothing about the height. */
const TRODDEN_WEIGHT = 1 / 1024;

/** The noise of a wall beside it may add this share of an interval's weight, at any height. */
const OUTLIERS = 1 / 5;
const SUSPECTED = TRAIL | PIERCED;

/** Flags of an interval that was seen from above, and is no thicker than a step with its noise. Each quarter with a point has one. */
export const THIN = 16;
export const ALL_QUARTERS = 15;

/** The intervals of a column are from `first[column]` up to `end[column]`, the lowest first. Heights are in units. */
export class Intervals {
  readonly first: Int32Array;
  readonly end: Int32Array;
  readonly bottom: Int32Array;
  readonly top: Int32Array;
  /** For a `THIN` one: the mean of its heights, and their standard deviation. */
  readonly mean: Int32Array;
  readonly spread: Int32Array;
  /** `FROM_ABOVE` if any of its points has it, and `TRODDEN` and `PRIOR` likewise. It may also have those above. */
  readonly flags: Int32Array;
  readonly #thickest: number;
  #count = 0;

  constructor(window: Window, { climb }: Limits, scratch: Scratch) {
    this.#thickest = climb + SAME_THING;
    const most = window.held.reduce((sum, bin) => sum + bin.end, 0) / POINT_WORDS;
    this.first = scratch.uninitialized('first interval', window.columns).fill(0);
    this.end = scratch.uninitialized('end of intervals', window.columns).fill(0);
    this.bottom = scratch.uninitialized('interval bottoms', most);
    this.top = scratch.uninitialized('interval tops', most);
    this.mean = scratch.uninitialized('interval means', most);
    this.spread = scratch.uninitialized('interval spreads', most);
    this.flags = scratch.uninitialized('interval flags', most);
    for (const bin of window.held) {
      for (let inBin = 0; bin.end && inBin < BIN_COLUMNS; inBin++) {
        const column = window.columnOf(bin, inBin);
        this.first[column] = this.#count;
        for (let at = bin.starts[inBin]; at < bin.starts[inBin + 1];)
          at = this.#add(bin.points, at, bin.starts[inBin + 1]);
        this.end[column] = this.#count;
      }
    }
  }

  /** The lowest interval of a column that reaches between two heights, or -1. */
  meeting(column: number, bottom: number, top: number): number {
    for (let interval = this.first[column]; interval < this.end[column]; interval++)
      if (this.top[interval] >= bottom) return this.bottom[interval] <= top ? interval : -1;
    return -1;
  }

  /** Adds the interval that begins with a point, and returns where it ends. What is only suspected is no part of one. */
  #add(points: Int32Array, first: number, end: number): number {
    if (points[first + STATE] & SUSPECTED) return first + POINT_WORDS;
    let bottom = points[first + HEIGHT];
    let top = bottom;
    let flags = 0;
    let at = first;
    for (; at < end && points[at + HEIGHT] - top <= SAME_THING; at += POINT_WORDS) {
      if (points[at + STATE] & SUSPECTED) continue;
      bottom = Math.min(bottom, points[at + HEIGHT]);
      top = Math.max(top, points[at + HEIGHT]);
      flags |= points[at + STATE];
    }
    const interval = this.#count++;
    this.bottom[interval] = bottom;
    this.top[interval] = top;
    this.flags[interval] = flags & (FROM_ABOVE | TRODDEN | PRIOR);
    if (flags & FROM_ABOVE && top - bottom <= this.#thickest) this.#measure(interval, points, first, at);
    return at;
  }

  /**
   * Only its top layer counts, as the highest face in a cell does, since an open tread has more ground close under it. Each
   * quarter of the column counts by how thin it is, so that a riser does not blur the treads beside it.
   */
  #measure(interval: number, points: Int32Array, first: number, end: number): void {
    const base =
      this.top[interval] - this.bottom[interval] > COLUMN ? topOf(points, first, end) - COLUMN : this.bottom[interval];
    for (let i = 0; i < moments.length; i++) moments[i] = 0;
    for (let at = first; at < end; at += POINT_WORDS) {
      const state = points[at + STATE];
      const z = points[at + HEIGHT] - base;
      const weight = z < 0 ? 0 : weightOf(state);
      const quarter = quarterOf(xOf(points[at + PLACE]), yOf(points[at + PLACE]));
      moments[3 * quarter] += weight;
      moments[3 * quarter + 1] += weight * z;
      moments[3 * quarter + 2] += weight * z * z;
      if (state & WEIGHT_BITS && !(state & SUSPECTED)) this.flags[interval] |= 1 << quarter;
    }
    let total = 0;
    let means = 0;
    let variances = 0;
    let quarters = 0;
    for (let at = 0; at < moments.length; at += 3) {
      if (!moments[at]) continue;
      const mean = moments[at + 1] / moments[at];
      const variance = Math.max(moments[at + 2] / moments[at] - mean * mean, 0);
      const weight = Math.min(moments[at], 1) / (variance + SPOT_RADIUS ** 2) ** 2;
      total += weight;
      means += weight * mean;
      variances += Math.min(moments[at], 1) * variance;
      quarters += Math.min(moments[at], 1);
    }
    this.mean[interval] = base + Math.round(means / total);
    this.spread[interval] = Math.sqrt(variances / quarters);
    this.flags[interval] |= THIN;
  }
}

function weightOf(state: number): number {
  return state & SUSPECTED ? 0 : state & TRODDEN ? TRODDEN_WEIGHT : state & WEIGHT_BITS;
}

/** The height that leaves out no more than `OUTLIERS` of some points' weight. */
function topOf(points: Int32Array, first: number, end: number): number {
  let left = 0;
  for (let at = first; at < end; at += POINT_WORDS) left += OUTLIERS * weightOf(points[at + STATE]);
  let at = end;
  while (left >= 0) left -= weightOf(points[(at -= POINT_WORDS) + STATE]);
  return points[at + HEIGHT];
}

/** For each quarter of a column, the sums of its points' weights, of their heights, and of the squares of those. */
const moments = new Float64Array(12);
