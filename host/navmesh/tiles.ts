import { SUBCELLS_ACROSS } from '../../engine/layout.ts';
import type { Settings } from './settings.ts';
import { recordWords, type Slab } from './slab.ts';

export const NO_TILE = -1;

const known = new WeakMap<readonly Slab[], Tiles>();

/** The tiles that have polygons, row by row. Slabs are in that order too, so a tile's polygons are consecutive. */
export class Tiles {
  readonly slabs: readonly Slab[];
  /** The least x and y of any, which is the mesh's origin. */
  readonly origin: [number, number];
  /** A tile's side, in cells and in subcells. */
  readonly cells: number;
  readonly subcells: number;
  /** For each tile, its x and y from the origin. */
  readonly xs: number[] = [];
  readonly ys: number[] = [];
  /** For each tile, its first slab and its first polygon, and one entry more for the end of the last. */
  readonly slabStarts: number[] = [0];
  readonly starts: number[] = [0];
  readonly #beside: Int32Array;

  static of(slabs: readonly Slab[], settings: Settings): Tiles {
    if (!known.has(slabs)) known.set(slabs, new Tiles(slabs, settings));
    return known.get(slabs)!;
  }

  private constructor(slabs: readonly Slab[], { tileSize, channels }: Settings) {
    const { xs, ys, slabStarts, starts } = this;
    const firstX = slabs.reduce((least, { x }) => Math.min(least, x), slabs[0]?.x ?? 0);
    const firstY = slabs[0]?.y ?? 0;
    this.slabs = slabs;
    this.origin = [firstX, firstY];
    this.cells = tileSize;
    this.subcells = tileSize * SUBCELLS_ACROSS;
    for (const { x, y, polygons } of slabs) {
      if (xs.at(-1) !== x - firstX || ys.at(-1) !== y - firstY) {
        xs.push(x - firstX);
        ys.push(y - firstY);
        slabStarts.push(slabStarts.at(-1)!);
        starts.push(starts.at(-1)!);
      }
      slabStarts[xs.length]++;
      starts[xs.length] += polygons.length / recordWords(channels);
    }

    const beside = (this.#beside = new Int32Array(4 * xs.length).fill(NO_TILE));
    for (let axis = 0; axis < 2; axis++) {
      for (let tile = 0, other = 0; tile < xs.length; tile++) {
        while (this.#compare(other, xs[tile] + 1 - axis, ys[tile] + axis) < 0) other++;
        if (this.#compare(other, xs[tile] + 1 - axis, ys[tile] + axis) !== 0) continue;
        beside[4 * tile + axis + 2] = other;
        beside[4 * other + axis] = tile;
      }
    }
  }

  get count(): number {
    return this.xs.length;
  }

  get polygonCount(): number {
    return this.starts[this.count];
  }

  at(x: number, y: number): number {
    for (let low = 0, high = this.count; low < high;) {
      const middle = (low + high) >> 1;
      const order = this.#compare(middle, x, y);
      if (order === 0) return middle;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return NO_TILE;
  }

  /** Sides are numbered as a box's are. */
  beside(tile: number, side: number): number {
    return this.#beside[4 * tile + side];
  }

  #compare(tile: number, x: number, y: number): number {
    return tile < this.count ? this.ys[tile] - y || this.xs[tile] - x : 1;
  }
}
