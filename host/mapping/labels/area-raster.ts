// From scattered labelled columns to the area that they stand for, in one block at one level.
import { BLOCK } from './voxels.ts';

export const UNSEEN = 0;
export const OUTSIDE = 1;
export const INSIDE = 2;

/** A column speaks for unseen ones this many metres away, which is as far as ground is filled in between points. */
const FILL_REACH = 0.5;
/** How many metres around a column are asked whether its label is a slip. */
const VOTE_REACH = 0.3;
/** A slow area is evened out over windows with this many seen columns. */
const VOTERS = 13;
/** With this many seen columns around, a real thing would have been hit twice. One lidar ring gives fewer. */
const DENSE = 20;

/** A block's columns, and a margin that holds all that can bear on them. It is used again for each level. */
export class AreaRaster {
  readonly margin: number;
  readonly side: number;
  /** UNSEEN, OUTSIDE or INSIDE for each column, row by row. */
  readonly columns: Uint8Array;
  /** The forbidden points in each column, at any level nearby. */
  readonly sightings: Uint8Array;
  readonly #fillReach: number;
  readonly #voteReach: number;
  readonly #queue: Int32Array;
  readonly #sums: WindowSums[];

  constructor(columnSize: number) {
    this.#fillReach = Math.round(FILL_REACH / columnSize);
    this.#voteReach = Math.round(VOTE_REACH / columnSize);
    this.margin = this.#fillReach + this.#voteReach + 1;
    this.side = BLOCK + 2 * this.margin;
    this.columns = new Uint8Array(this.side ** 2);
    this.sightings = new Uint8Array(this.side ** 2);
    this.#queue = new Int32Array(this.side ** 2);
    this.#sums = Array.from({ length: 3 }, () => new WindowSums(this.side));
  }

  /** Takes a forbidden point for a slip if no other is near, on ground that was seen densely. */
  dropLonePoints(): void {
    const { columns, side } = this;
    const reach = this.#voteReach;
    const sightings = this.#sums[0].of(this.sightings);
    const others = this.#sums[1].count(columns, OUTSIDE, OUTSIDE);
    for (let y = reach; y < side - reach; y++) {
      for (let x = reach; x < side - reach; x++) {
        if (columns[y * side + x] !== INSIDE) continue;
        if (sightings.around(x, y, reach) === 1 && others.around(x, y, reach) >= DENSE) columns[y * side + x] = OUTSIDE;
      }
    }
  }

  /** Gives each unseen column the value of the nearest that was seen. Ties go to the one that is queued first. */
  fill(ties: 'inside' | 'either'): void {
    const { columns, side } = this;
    const queue = this.#queue;
    let end = 0;
    for (let at = 0; at < columns.length; at++) {
      if (columns[at] === INSIDE || (columns[at] === OUTSIDE && ties === 'either')) queue[end++] = at;
    }
    for (let at = 0; ties === 'inside' && at < columns.length; at++) if (columns[at] === OUTSIDE) queue[end++] = at;
    for (let step = 0, next = 0; step < this.#fillReach; step++) {
      for (const endOfStep = end; next < endOfStep; next++) {
        const from = queue[next];
        const x = from % side;
        const y = (from - x) / side;
        for (let row = Math.max(y - 1, 0); row <= Math.min(y + 1, side - 1); row++) {
          for (let at = row * side + Math.max(x - 1, 0); at <= row * side + Math.min(x + 1, side - 1); at++) {
            if (columns[at] !== UNSEEN) continue;
            columns[at] = columns[from];
            queue[end++] = at;
          }
        }
      }
    }
  }

  /**
   * Fills, and then gives each column of the block the value that covers most of a window around it. The window grows
   * with the spacing of the points. Counting area, and not points, keeps a densely seen side from pushing the border.
   */
  fillEvenly(): void {
    const { columns, side, margin } = this;
    const seen = this.#sums[0].count(columns, OUTSIDE, INSIDE);
    this.fill('either');
    const inside = this.#sums[1].count(columns, INSIDE, INSIDE);
    const outside = this.#sums[2].count(columns, OUTSIDE, OUTSIDE);
    for (let y = margin; y < side - margin; y++) {
      for (let x = margin, reach = 0; x < side - margin; x++) {
        if (columns[y * side + x] === UNSEEN) continue;
        // A window is at most one smaller than its neighbour's.
        reach = Math.max(columns[y * side + x - 1] === UNSEEN ? 0 : reach - 1, 0);
        while (reach < this.#voteReach && seen.around(x, y, reach) < VOTERS) reach++;
        columns[y * side + x] = inside.around(x, y, reach) >= outside.around(x, y, reach) ? INSIDE : OUTSIDE;
      }
    }
  }
}

/** A summed-area table, which gives the sum over any square in constant time. */
class WindowSums {
  readonly #side: number;
  readonly #table: Int32Array;

  constructor(side: number) {
    this.#side = side;
    this.#table = new Int32Array((side + 1) ** 2);
  }

  of(values: Uint8Array): this {
    return this.#sum(values, (value) => value);
  }

  /** Of how many values lie from `least` to `most`. */
  count(values: Uint8Array, least: number, most: number): this {
    return this.#sum(values, (value) => Number(value >= least && value <= most));
  }

  around(x: number, y: number, reach: number): number {
    const table = this.#table;
    const bottom = (y - reach) * (this.#side + 1);
    const top = (y + reach + 1) * (this.#side + 1);
    return (
      table[top + x + reach + 1] - table[top + x - reach] - table[bottom + x + reach + 1] + table[bottom + x - reach]
    );
  }

  #sum(values: Uint8Array, weigh: (value: number) => number): this {
    const side = this.#side;
    const table = this.#table;
    const weights = Uint8Array.from({ length: 256 }, (_, value) => weigh(value));
    for (let y = 0; y < side; y++) {
      for (let x = 0, inRow = 0; x < side; x++) {
        inRow += weights[values[y * side + x]];
        table[(y + 1) * (side + 1) + x + 1] = table[y * (side + 1) + x + 1] + inRow;
      }
    }
    return this;
  }
}
