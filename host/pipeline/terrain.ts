import type { Batch, Field } from '../../engine/contract.ts';
import { EAST, GUARD_CHANNELS, HEIGHT_BITS, NO_SPAN, NORTH, WEST, WORD_CHANNELS } from '../../engine/layout.ts';

/** A field as the host reads it. Links are found again where they are needed, which is cheaper than fetching all. */
export class Terrain {
  readonly field: Field;
  readonly columnsX: number;
  readonly columnsY: number;
  readonly words: number;
  readonly refinement: number;
  readonly patches: number;
  readonly #climb: number;

  constructor({ window, rules, footprint }: Batch, field: Field) {
    this.field = field;
    this.columnsX = window.columnsX;
    this.columnsY = window.columnsY;
    this.words = footprint.words;
    this.refinement = rules.refinement;
    this.patches = rules.refinement * rules.refinement;
    this.#climb = rules.climb;
  }

  height(span: number): number {
    return this.field.surfaces[span] & HEIGHT_BITS;
  }

  /** What a step in `direction` adds to a column's number. */
  stride(direction: number): number {
    return direction === EAST ? 1 : direction === WEST ? -1 : direction === NORTH ? this.columnsX : -this.columnsX;
  }

  /** The span that `span`, which is in `column`, links to and is linked from. */
  neighbour(span: number, column: number, direction: number): number {
    const other = this.#withinStep(column + this.stride(direction), span);
    return other !== NO_SPAN && this.#withinStep(column, other) === span ? other : NO_SPAN;
  }

  /** The channels that fit throughout a cell. */
  whole(span: number, word: number): number {
    return this.field.channels[span * this.words + word];
  }

  /** The channels that fit throughout one patch of a cell. Patches are numbered row by row. */
  patch(span: number, word: number, patch: number): number {
    const { detailOf, details } = this.field;
    const whole = this.whole(span, word);
    if (!detailOf[span]) return whole;
    return whole | details[this.firstPatch(span, word) + patch];
  }

  /** Where a refined span's patches begin in `details`. */
  firstPatch(span: number, word: number): number {
    return ((this.field.detailOf[span] - 1) * this.words + word) * this.patches;
  }

  #withinStep(column: number, from: number): number {
    const { columnStarts } = this.field;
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

export function bitOf(channel: number): number {
  return 1 << (GUARD_CHANNELS + (channel % WORD_CHANNELS));
}
