// The grounds of a whole cloud, joined into *stretches*: pieces of floor, ramp or ceiling without a step in them.
import { AREAL, COLUMN, COVERED, WALL_FOOT } from '../../../engine/point-layout.ts';
import { IntegerList } from '../../base/arrays.ts';
import { DisjointSets } from '../../base/disjoint-sets.ts';
import { BIN_GROUND_WORDS, type BinGeometry } from './classify.ts';
import { BIN, binKey } from './grid.ts';

/** The most that a stretch rises from one column to the next: a slope of 37°. */
const SMOOTH_RISE = (3 * COLUMN) / 4;

/** Grounds are numbered bin by bin. */
export class Stretches {
  readonly count: number;
  /** For each ground, its stretch, height and info. */
  readonly stretchOf: Int32Array;
  readonly heights: Int32Array;
  readonly infos: Int32Array;
  /** Pairs of grounds, the lower first, that are side by side and a step apart. */
  readonly steps: Int32Array;
  /** For each bin and column, its first ground; and one entry more for the end of the last. */
  readonly columnStarts: Int32Array;
  readonly #binNumbers: Map<number, number>;

  constructor(bins: BinGeometry[], climb: number) {
    const total = bins.reduce((sum, { grounds }) => sum + grounds.length / BIN_GROUND_WORDS, 0);
    this.#binNumbers = new Map(bins.map(({ x, y }, number) => [binKey(x, y), number]));
    this.heights = new Int32Array(total);
    this.infos = new Int32Array(total);
    this.columnStarts = new Int32Array(bins.length * BIN * BIN + 1);
    this.#index(bins);

    this.stretchOf = new Int32Array(total);
    const sets = new DisjointSets(total, this.stretchOf);
    const steps = new IntegerList();
    const { heights, infos } = this;
    this.#forEachAdjacent(bins, (a, b) => {
      const rise = Math.abs(heights[a] - heights[b]);
      const flags = infos[a] | infos[b];
      // Ledges on a wall would otherwise make a ladder from the floor to the ceiling.
      if (rise > climb || flags & WALL_FOOT) return;
      if (rise <= SMOOTH_RISE) sets.join(a, b);
      else if (!(flags & COVERED) && infos[a] & infos[b] & AREAL) {
        steps.push(heights[a] < heights[b] ? a : b);
        steps.push(heights[a] < heights[b] ? b : a);
      }
    });
    this.count = sets.number();
    this.steps = steps.values;
  }

  /** The entry of `columnStarts` for a column of the world, or -1 if its bin has nothing. */
  columnAt(x: number, y: number): number {
    const bin = this.#binNumbers.get(binKey(Math.floor(x / BIN), Math.floor(y / BIN)));
    return bin === undefined ? -1 : (bin * BIN + (y & (BIN - 1))) * BIN + (x & (BIN - 1));
  }

  #index(bins: BinGeometry[]): void {
    const { columnStarts, heights, infos } = this;
    let ground = 0;
    bins.forEach(({ grounds }, number) => {
      for (let at = 0; at < grounds.length; at += BIN_GROUND_WORDS, ground++) {
        columnStarts[number * BIN * BIN + grounds[at] + 1]++;
        heights[ground] = grounds[at + 1];
        infos[ground] = grounds[at + 2];
      }
    });
    for (let column = 1; column < columnStarts.length; column++) columnStarts[column] += columnStarts[column - 1];
  }

  /** Visits each pair of grounds whose columns share a side, once. */
  #forEachAdjacent(bins: BinGeometry[], visit: (a: number, b: number) => void): void {
    const starts = this.columnStarts;
    const visitPairs = (column: number, other: number) => {
      for (let a = starts[column]; other >= 0 && a < starts[column + 1]; a++) {
        for (let b = starts[other]; b < starts[other + 1]; b++) visit(a, b);
      }
    };
    bins.forEach(({ x, y }, number) => {
      for (let row = 0, column = number * BIN * BIN; row < BIN; row++) {
        for (let place = 0; place < BIN; place++, column++) {
          if (starts[column] === starts[column + 1]) continue;
          visitPairs(column, place < BIN - 1 ? column + 1 : this.columnAt((x + 1) * BIN, y * BIN + row));
          visitPairs(column, row < BIN - 1 ? column + BIN : this.columnAt(x * BIN + place, (y + 1) * BIN));
        }
      }
    });
  }
}
