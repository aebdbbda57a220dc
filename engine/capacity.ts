// How many entries the GPU's lists have room for. Their true lengths are known only after a batch has run, so the room is
// guessed, and the rare batch that outgrows it runs again with more.
import type { Batch } from './contract.ts';
import * as counters from './counters.ts';
import { SUBCELLS, TRIANGLE_WORDS } from './layout.ts';
import { GPU_LAYOUT } from './shaders.ts';

export interface Capacity {
  spans: number;
  refinedSpans: number;
  splits: number;
  pairs: number;
}

/** The most with which every buffer of buffer-lengths.ts stays within `maxWords`. */
export function greatestCapacity({ footprint, kernelSettings }: Batch, maxWords: number): Capacity {
  const wordsOfSpan = Math.max(4, 2 * footprint.words, kernelSettings.keepsHeights * SUBCELLS);
  return {
    spans: Math.floor(maxWords / wordsOfSpan),
    refinedSpans: Math.floor(maxWords / (footprint.words * kernelSettings.refinement ** 2)),
    splits: Math.floor(maxWords / kernelSettings.refinement ** 2),
    pairs: maxWords / 2,
  };
}

export function guessCapacity({ window, triangles }: Batch, most: Capacity): Capacity {
  const columns = window.columnsX * window.columnsY;
  const triangleCount = triangles.length / TRIANGLE_WORDS;
  return {
    spans: Math.min(columns * Math.min(window.columnWords + 1, 4), most.spans),
    refinedSpans: Math.min(columns >> 3, most.refinedSpans),
    splits: Math.min(columns >> 2, most.splits),
    pairs: Math.min(4 * (triangleCount + columns), most.pairs),
  };
}

export function capacityNeeded(counts: Int32Array): Capacity {
  return {
    spans: counts[counters.SPANS_FOUND],
    refinedSpans: counts[counters.REFINED_SPANS],
    splits: counts[counters.SPLITS],
    pairs: counts[counters.MOST_PAIRS],
  };
}

export function fitsIn(needed: Capacity, room: Capacity): boolean {
  return (Object.keys(room) as (keyof Capacity)[]).every((list) => needed[list] <= room[list]);
}

/** By counter: the invocations that shaders/common/size-dispatches.wgsl gives its list when that is full. */
export function mostInvocations(
  batch: Batch,
  { spans, refinedSpans, splits, pairs }: Capacity,
): Record<number, number> {
  const { words, period } = batch.footprint;
  const foursInCell = batch.kernelSettings.refinement ** 2 / 4;
  return {
    [counters.SPANS]: spans,
    [counters.PAIRS]: pairs,
    [counters.UNDECIDED_SPANS]: spans * words,
    [counters.UNEVEN_SPANS]: spans * SUBCELLS,
    [counters.TILTED_SPANS]: spans * words * GPU_LAYOUT.TILT_GROUPS,
    [counters.REFINED_SPANS]: refinedSpans * words * foursInCell,
    [counters.SPLITS]: splits * foursInCell,
    [counters.UNDECIDED_STATES]: spans * period,
  };
}
