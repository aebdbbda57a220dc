// A spatial index from a cell of the grid to the polygons over it.
import { MAX_X, MAX_Y, MIN_X, MIN_Y, type Polygons } from './polygons.ts';
import { SUBCELL_BITS } from './slab.ts';

/** Cells are indexed in blocks of 16 × 16, and only blocks that hold polygons take memory. */
const BLOCK_SHIFT = 4;
const BLOCK_MASK = 15;
const BLOCK_CELLS = 256;
const BLOCK_BITS = BLOCK_SHIFT + SUBCELL_BITS;

/** The polygons over each cell, on all storeys: `polygons[starts[slot]]` up to the next slot's start. */
export class CellIndex {
  readonly starts: Int32Array;
  readonly polygons: Int32Array;
  /** The size of the indexed area in cells, from the mesh's origin. */
  readonly cellsX: number;
  readonly cellsY: number;
  readonly #blocks = new Map<number, number>();
  /** Most lookups are in the block of the one before. */
  #lastKey = -1;
  #lastBlock = 0;

  constructor({ count, subcells }: Polygons) {
    let cellsX = 0;
    let cellsY = 0;
    for (let box = 0; box < 4 * count; box += 4) {
      cellsX = Math.max(cellsX, ((subcells[box + MAX_X] - 1) >> SUBCELL_BITS) + 1);
      cellsY = Math.max(cellsY, ((subcells[box + MAX_Y] - 1) >> SUBCELL_BITS) + 1);
    }
    this.cellsX = cellsX;
    this.cellsY = cellsY;

    // The first block stays empty, and stands for all that are missing.
    for (let box = 0; box < 4 * count; box += 4) {
      for (let y = subcells[box + MIN_Y] >> BLOCK_BITS; y << BLOCK_BITS < subcells[box + MAX_Y]; y++) {
        for (let x = subcells[box + MIN_X] >> BLOCK_BITS; x << BLOCK_BITS < subcells[box + MAX_X]; x++) {
          if (!this.slot(x << BLOCK_SHIFT, y << BLOCK_SHIFT)) this.#addLastBlock();
        }
      }
    }
    const starts = new Int32Array((this.#blocks.size + 1) * BLOCK_CELLS + 1);
    this.starts = starts;
    this.#enter(subcells);
    for (let slot = 1; slot < starts.length; slot++) starts[slot] += starts[slot - 1];
    this.polygons = new Int32Array(starts[starts.length - 1]);
    this.#enter(subcells, this.polygons);
  }

  /** A cell's entry in `starts`. Slot 0 is empty, and stands for every cell outside the blocks. */
  slot(x: number, y: number): number {
    if (!(x >= 0 && y >= 0 && x < this.cellsX && y < this.cellsY)) return 0;
    const key = this.#keyOf(x, y);
    if (key !== this.#lastKey) {
      this.#lastKey = key;
      this.#lastBlock = this.#blocks.get(key) ?? 0;
    }
    return this.#lastBlock && this.#lastBlock + ((y & BLOCK_MASK) << BLOCK_SHIFT) + (x & BLOCK_MASK);
  }

  /** Adds the block that the last call of `slot` did not find. */
  #addLastBlock(): void {
    this.#lastBlock = (this.#blocks.size + 1) * BLOCK_CELLS;
    this.#blocks.set(this.#lastKey, this.#lastBlock);
  }

  /** Counts the polygons over each cell; or, once the counts are added up, lists them. */
  #enter(subcells: Int32Array, polygons?: Int32Array): void {
    const { starts } = this;
    for (let box = subcells.length - 4; box >= 0; box -= 4) {
      const west = subcells[box + MIN_X] >> SUBCELL_BITS;
      const east = (subcells[box + MAX_X] - 1) >> SUBCELL_BITS;
      for (let y = subcells[box + MIN_Y] >> SUBCELL_BITS; y << SUBCELL_BITS < subcells[box + MAX_Y]; y++) {
        for (let x = west, slot = 0; x <= east; x++) {
          // Along a row, slots are consecutive within a block.
          slot = x > west && x & BLOCK_MASK ? slot + 1 : this.slot(x, y);
          if (polygons) polygons[--starts[slot]] = box / 4;
          else starts[slot]++;
        }
      }
    }
  }

  #keyOf(x: number, y: number): number {
    return (y >> BLOCK_SHIFT) * ((this.cellsX >> BLOCK_SHIFT) + 1) + (x >> BLOCK_SHIFT);
  }
}
