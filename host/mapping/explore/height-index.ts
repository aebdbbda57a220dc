// The heights of a map's ground or points, by column. A bin is sorted into columns when it is first asked for.
import { BIN, BIN_SHIFT, binKey } from '../points/grid.ts';

/** Heights in the grid's units. Those of column c are from `starts[c]` up to `starts[c + 1]`, in no order. */
interface Heights {
  starts: Int32Array;
  values: Int32Array;
}

export class HeightIndex {
  readonly #bins = new Map<number, Heights>();
  readonly #make: (x: number, y: number) => Heights;
  /** Most lookups are in the bin of the one before. */
  #lastX = NaN;
  #lastY = NaN;
  #last!: Heights;

  constructor(make: (x: number, y: number) => Heights) {
    this.#make = make;
  }

  /** In a column of the world's grid, between two heights. It is -Infinity if there is none. */
  highest(x: number, y: number, bottom: number, top: number): number {
    const { starts, values } = this.#binAt(x >> BIN_SHIFT, y >> BIN_SHIFT);
    const column = (y & (BIN - 1)) * BIN + (x & (BIN - 1));
    let highest = -Infinity;
    for (let at = starts[column]; at < starts[column + 1]; at++) {
      if (values[at] >= bottom && values[at] <= top && values[at] > highest) highest = values[at];
    }
    return highest;
  }

  #binAt(x: number, y: number): Heights {
    if (x === this.#lastX && y === this.#lastY) return this.#last;
    const key = binKey(x, y);
    if (!this.#bins.has(key)) this.#bins.set(key, this.#make(x, y));
    this.#lastX = x;
    this.#lastY = y;
    this.#last = this.#bins.get(key)!;
    return this.#last;
  }
}

/** Sorts records whose first word tells the column, and whose second is the height. */
export function byColumn(
  records: Int32Array = new Int32Array(0),
  stride: number,
  columnOf: (word: number) => number,
): Heights {
  const starts = new Int32Array(BIN * BIN + 1);
  for (let at = 0; at < records.length; at += stride) starts[columnOf(records[at])]++;
  for (let column = 1; column < starts.length; column++) starts[column] += starts[column - 1];
  const values = new Int32Array(records.length / stride);
  for (let at = 0; at < records.length; at += stride) values[--starts[columnOf(records[at])]] = records[at + 1];
  return { starts, values };
}
