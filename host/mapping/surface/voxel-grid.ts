import { doubled } from '../../base/arrays.ts';

export const NO_VOXEL = -1;
const FIRST_CAPACITY = 1024;

/** A sparse grid. Its voxels are numbered in the order in which they were added, and each has `width` values. */
export class VoxelGrid {
  count = 0;
  /** x, y, z for each voxel. */
  coordinates = new Int32Array(3 * FIRST_CAPACITY);
  /** These begin as zero. `add` may replace the array. */
  values: Float64Array;
  /** A hash table of voxels' numbers, with open addressing. It is never over half full. */
  #table = new Int32Array(2 * FIRST_CAPACITY).fill(NO_VOXEL);

  constructor(width: number) {
    this.values = new Float64Array(width * FIRST_CAPACITY);
  }

  /** A voxel's number, or `NO_VOXEL`. */
  find(x: number, y: number, z: number): number {
    return this.#table[this.#slotOf(x, y, z)];
  }

  /** A voxel's number, whether it is new or not. */
  add(x: number, y: number, z: number): number {
    if (3 * this.count === this.coordinates.length) this.#grow();
    const slot = this.#slotOf(x, y, z);
    if (this.#table[slot] !== NO_VOXEL) return this.#table[slot];
    this.coordinates[3 * this.count] = x;
    this.coordinates[3 * this.count + 1] = y;
    this.coordinates[3 * this.count + 2] = z;
    return (this.#table[slot] = this.count++);
  }

  forEach(visit: (voxel: number, x: number, y: number, z: number) => void): void {
    const { coordinates, count } = this;
    for (let voxel = 0; voxel < count; voxel++)
      visit(voxel, coordinates[3 * voxel], coordinates[3 * voxel + 1], coordinates[3 * voxel + 2]);
  }

  #grow(): void {
    this.coordinates = doubled(this.coordinates);
    this.values = doubled(this.values);
    this.#table = new Int32Array(2 * this.#table.length).fill(NO_VOXEL);
    this.forEach((voxel, x, y, z) => (this.#table[this.#slotOf(x, y, z)] = voxel));
  }

  #slotOf(x: number, y: number, z: number): number {
    const { coordinates } = this;
    const table = this.#table;
    const hash = Math.imul(x, 0x9e3779b1) + Math.imul(y, 0x85ebca6b) + Math.imul(z, 0xc2b2ae35);
    for (let slot = hash ^ (hash >>> 15); ; slot++) {
      const at = 3 * table[(slot &= table.length - 1)];
      if (at < 0 || (coordinates[at] === x && coordinates[at + 1] === y && coordinates[at + 2] === z)) return slot;
    }
  }
}
