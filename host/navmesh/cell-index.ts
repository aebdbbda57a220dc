import { IntegerList } from '../arrays.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y, type Polygons } from './polygons.ts';

/** Cells are indexed in blocks of 16 × 16, and only blocks that hold polygons take memory. */
const BLOCK_SHIFT = 4;
const BLOCK_MASK = 15;
const BLOCK_CELLS = 256;
const SUBCELL_BITS = 3;

/** The polygons over each cell, on all storeys: `polygons[starts[slot]]` up to the next slot's start. */
export class CellIndex {
  readonly starts: Int32Array;
  readonly polygons: Int32Array;
  /** From the mesh's origin. */
  readonly cellsX: number;
  readonly cellsY: number;
  readonly #blocks = new Map<number, number>();
  /** Most lookups are in the block of the one before. */
  #lastKey = -1;
  #lastBlock = 0;

  constructor({ count, subcells }: Polygons) {
    let [cellsX, cellsY] = [0, 0];
    for (let box = 0; box < 4 * count; box += 4) {
      cellsX = Math.max(cellsX, ((subcells[box + MAX_X] - 1) >> SUBCELL_BITS) + 1);
      cellsY = Math.max(cellsY, ((subcells[box + MAX_Y] - 1) >> SUBCELL_BITS) + 1);
    }
    this.cellsX = cellsX;
    this.cellsY = cellsY;

    const list = new IntegerList();
    const ends = new Int32Array(count);
    for (let polygon = 0, box = 0; polygon < count; polygon++, box += 4) {
      for (let y = subcells[box + MIN_Y] >> SUBCELL_BITS; y << SUBCELL_BITS < subcells[box + MAX_Y]; y++) {
        for (let x = subcells[box + MIN_X] >> SUBCELL_BITS; x << SUBCELL_BITS < subcells[box + MAX_X]; x++) {
          // The first block stays empty, and stands for all that are missing.
          list.push(this.slot(x, y) || this.#addBlock(x, y));
        }
      }
      ends[polygon] = list.length;
    }
    const slots = list.values;

    const starts = (this.starts = new Int32Array((this.#blocks.size + 1) * BLOCK_CELLS + 1));
    for (let i = 0; i < slots.length; i++) starts[slots[i]]++;
    for (let slot = 1; slot < starts.length; slot++) starts[slot] += starts[slot - 1];
    this.polygons = new Int32Array(slots.length);
    for (let polygon = count - 1, i = slots.length - 1; i >= 0; i--) {
      if (polygon > 0 && i < ends[polygon - 1]) polygon--;
      this.polygons[--starts[slots[i]]] = polygon;
    }
  }

  slot(x: number, y: number): number {
    if (!(x >= 0 && y >= 0 && x < this.cellsX && y < this.cellsY)) return 0;
    const key = this.#keyOf(x, y);
    if (key !== this.#lastKey) this.#lastBlock = this.#blocks.get((this.#lastKey = key)) ?? 0;
    return this.#lastBlock && this.#lastBlock + ((y & BLOCK_MASK) << BLOCK_SHIFT) + (x & BLOCK_MASK);
  }

  /** For the cell that was last looked up in vain. */
  #addBlock(x: number, y: number): number {
    this.#lastBlock = (this.#blocks.size + 1) * BLOCK_CELLS;
    this.#blocks.set(this.#lastKey, this.#lastBlock);
    return this.slot(x, y);
  }

  #keyOf(x: number, y: number): number {
    return (y >> BLOCK_SHIFT) * ((this.cellsX >> BLOCK_SHIFT) + 1) + (x >> BLOCK_SHIFT);
  }
}
