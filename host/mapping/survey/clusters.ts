// Cuts each column where its points have a gap. What is left are *clusters*: a piece of floor, of wall, or of both.
import type { Scratch } from '../../pipeline/scratch.ts';
import { BIN_COLUMNS } from '../evidence/grid.ts';
import {
  FROM_ABOVE,
  HEIGHT,
  PIERCED,
  PLACE,
  POINT_WORDS,
  quarterOf,
  STATE,
  TRAIL,
  TRODDEN,
  WEIGHT_BITS,
  xOf,
  yOf,
} from '../evidence/point.ts';
import { SAME_THING } from '../sensor-model.ts';
import type { Window } from './window.ts';

/** Beside a return, trodden ground says next to nothing about the height. */
const TRODDEN_WEIGHT = 1 / 1024;

export const ALL_QUARTERS = 15;

/** The clusters of a column are from `first[column]` up to `end[column]`, the lowest first. Heights are in units. */
export class Clusters {
  readonly first: Int32Array;
  readonly end: Int32Array;
  readonly bottom: Int32Array;
  readonly top: Int32Array;
  /** The mean of its heights, and their standard deviation. */
  readonly mean: Int32Array;
  readonly spread: Int32Array;
  /** `FROM_ABOVE` if any of its points has it, and `TRODDEN` likewise. The low bits are the quarters that have points. */
  readonly flags: Int32Array;
  #count = 0;

  constructor(window: Window, scratch: Scratch) {
    const most = window.held.reduce((sum, bin) => sum + bin.end, 0) / POINT_WORDS;
    this.first = scratch.uninitialized('first cluster', window.columns).fill(0);
    this.end = scratch.uninitialized('end of clusters', window.columns).fill(0);
    this.bottom = scratch.uninitialized('cluster bottoms', most);
    this.top = scratch.uninitialized('cluster tops', most);
    this.mean = scratch.uninitialized('cluster means', most);
    this.spread = scratch.uninitialized('cluster spreads', most);
    this.flags = scratch.uninitialized('cluster flags', most);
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

  /** The lowest cluster of a column that reaches between two heights, or -1. */
  meeting(column: number, bottom: number, top: number): number {
    for (let cluster = this.first[column]; cluster < this.end[column]; cluster++)
      if (this.top[cluster] >= bottom) return this.bottom[cluster] <= top ? cluster : -1;
    return -1;
  }

  /** Adds the cluster that begins with a point, and returns where it ends. What is only suspected is no part of one. */
  #add(points: Int32Array, first: number, end: number): number {
    if (points[first + STATE] & (TRAIL | PIERCED)) return first + POINT_WORDS;
    const base = points[first + HEIGHT];
    let bottom = 0;
    let top = 0;
    let weights = 0;
    let sum = 0;
    let squares = 0;
    let flags = 0;
    let quarters = 0;
    let at = first;
    for (; at < end && points[at + HEIGHT] - base - top <= SAME_THING; at += POINT_WORDS) {
      const state = points[at + STATE];
      if (state & (TRAIL | PIERCED)) continue;
      const z = points[at + HEIGHT] - base;
      const weight = state & TRODDEN ? TRODDEN_WEIGHT : state & WEIGHT_BITS;
      bottom = Math.min(bottom, z);
      top = Math.max(top, z);
      weights += weight;
      sum += weight * z;
      squares += weight * z * z;
      flags |= state;
      if (state & WEIGHT_BITS) quarters |= 1 << quarterOf(xOf(points[at + PLACE]), yOf(points[at + PLACE]));
    }
    const cluster = this.#count++;
    const mean = sum / weights;
    this.bottom[cluster] = base + bottom;
    this.top[cluster] = base + top;
    this.mean[cluster] = base + Math.round(mean);
    this.spread[cluster] = Math.sqrt(Math.max(squares / weights - mean * mean, 0));
    this.flags[cluster] = (flags & (FROM_ABOVE | TRODDEN)) | quarters;
    return at;
  }
}
