import type { Batch, HeightfieldData } from '../../../engine/contract.ts';
import {
  EAST,
  FULL_SPEED,
  GUARD_CHANNELS,
  HEIGHT_BITS,
  NO_SPAN,
  NORTH,
  WEST,
  WORD_CHANNELS,
} from '../../../engine/layout.ts';

/**
 * A backend's result for one window, with accessors. Links between spans are worked out again where they are needed,
 * which is cheaper than reading them all back from a GPU.
 */
export class Heightfield {
  readonly data: HeightfieldData;
  readonly columnsX: number;
  readonly columnsY: number;
  /** Channel words in a channel set. */
  readonly words: number;
  /** Patches along a side of a refined cell, and in all of it. */
  readonly refinement: number;
  readonly patches: number;
  readonly #climb: number;

  constructor({ window, kernelSettings, footprint }: Batch, data: HeightfieldData) {
    this.data = data;
    this.columnsX = window.columnsX;
    this.columnsY = window.columnsY;
    this.words = footprint.words;
    this.refinement = kernelSettings.refinement;
    this.patches = kernelSettings.refinement * kernelSettings.refinement;
    this.#climb = kernelSettings.climb;
  }

  height(span: number): number {
    return this.data.surfaces[span] & HEIGHT_BITS;
  }

  /** In parts of `FULL_SPEED`. */
  speed(span: number): number {
    const { speedLosses } = this.data;
    return speedLosses.length ? FULL_SPEED - speedLosses[span] : FULL_SPEED;
  }

  /** What a step in `direction` adds to a column's number. */
  stride(direction: number): number {
    if (direction === EAST) return 1;
    if (direction === WEST) return -1;
    return direction === NORTH ? this.columnsX : -this.columnsX;
  }

  /** The neighbour of `span`, which is in `column`, if the two link to each other. Otherwise `NO_SPAN`. */
  neighbour(span: number, column: number, direction: number): number {
    const other = this.#withinStep(column + this.stride(direction), span);
    return other !== NO_SPAN && this.#withinStep(column, other) === span ? other : NO_SPAN;
  }

  /** The channels that fit throughout a cell. */
  whole(span: number, word: number): number {
    return this.data.channels[span * this.words + word];
  }

  /** The channels that fit throughout one patch of a cell. Patches are numbered row by row. */
  patch(span: number, word: number, patch: number): number {
    const { patchSlots, patchChannels } = this.data;
    const whole = this.whole(span, word);
    if (!patchSlots[span]) return whole;
    return whole | patchChannels[this.firstPatch(span, word) + patch];
  }

  /** Where a refined span's patches begin in `patchChannels`. */
  firstPatch(span: number, word: number): number {
    return ((this.data.patchSlots[span] - 1) * this.words + word) * this.patches;
  }

  /** The highest span of a column that is within a step of the span `from`. The kernel `linkSpans` does the same. */
  #withinStep(column: number, from: number): number {
    const { columnStarts } = this.data;
    for (let span = columnStarts[column + 1] - 1; span >= columnStarts[column]; span--) {
      const rise = this.height(span) - this.height(from);
      if (rise <= this.#climb) return rise >= -this.#climb ? span : NO_SPAN;
    }
    return NO_SPAN;
  }
}

/** The kernels' word that holds a channel of the period. */
export function wordOf(channel: number): number {
  return (channel / WORD_CHANNELS) | 0;
}

/** The channel's bit in that word. */
export function bitOf(channel: number): number {
  return 1 << (GUARD_CHANNELS + (channel % WORD_CHANNELS));
}
