import { SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { MAX_EXTENT_CELLS, type Slab } from './slab.ts';

export const NO_TILE = -1;
const KEY_RADIX = 4 * MAX_EXTENT_CELLS;

/** The tiles that have polygons, row by row. Slabs are in that order too, so a tile's polygons are consecutive. */
export class Tiles {
  /** A tile's side, in cells and in subcells. */
  readonly cells: number;
  readonly subcells: number;
  /** For each tile, its x and y from the mesh's origin, in tiles. */
  readonly xs: number[] = [];
  readonly ys: number[] = [];
  /** For each tile, its first polygon, and one entry more for the end of the last. */
  readonly starts: number[] = [0];
  readonly #byPlace = new Map<number, number>();

  constructor(slabs: readonly Slab[], firstX: number, firstY: number, tileSize: number, recordWords: number) {
    this.cells = tileSize;
    this.subcells = tileSize * SUBCELLS_ACROSS;
    const { xs, ys, starts } = this;
    for (const { x, y, polygons } of slabs) {
      if (xs.at(-1) !== x - firstX || ys.at(-1) !== y - firstY) {
        this.#byPlace.set((y - firstY) * KEY_RADIX + x - firstX, xs.length);
        xs.push(x - firstX);
        ys.push(y - firstY);
        starts.push(starts.at(-1)!);
      }
      starts[xs.length] += polygons.length / recordWords;
    }
  }

  at(x: number, y: number): number {
    return this.#byPlace.get(y * KEY_RADIX + x) ?? NO_TILE;
  }
}
