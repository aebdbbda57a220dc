/** Downsamples one cloud to the mean of its points in each voxel. */
export class VoxelMeans {
  count = 0;
  /** For each bin: x, y, z, and the number of points. They are sums until `finish`. */
  readonly means: Float64Array;
  readonly voxels: Int32Array;
  /** Open addressing: 0, or 1 + a bin's number. */
  readonly #table: Int32Array;

  constructor(points: number) {
    this.means = new Float64Array(4 * points);
    this.voxels = new Int32Array(3 * points);
    this.#table = new Int32Array(2 << (32 - Math.clz32(points)));
  }

  /** In voxels. */
  add(x: number, y: number, z: number): void {
    const { means, voxels } = this;
    const table = this.#table;
    const i = Math.floor(x) | 0;
    const j = Math.floor(y) | 0;
    const k = Math.floor(z) | 0;
    const entry = this.#entryOf(i, j, k);
    const bin = (table[entry] ||= ++this.count) - 1;
    voxels[3 * bin] = i;
    voxels[3 * bin + 1] = j;
    voxels[3 * bin + 2] = k;
    means[4 * bin] += x;
    means[4 * bin + 1] += y;
    means[4 * bin + 2] += z;
    means[4 * bin + 3]++;
  }

  has(i: number, j: number, k: number): boolean {
    return this.#table[this.#entryOf(i, j, k)] !== 0;
  }

  finish(): this {
    const { means } = this;
    for (let at = 0; at < 4 * this.count; at += 4)
      for (let axis = 0; axis < 3; axis++) means[at + axis] /= means[at + 3];
    return this;
  }

  #entryOf(i: number, j: number, k: number): number {
    const { voxels } = this;
    const table = this.#table;
    const hash = Math.imul(i, 0x9e3779b1) + Math.imul(j, 0x85ebca6b) + Math.imul(k, 0xc2b2ae35);
    for (let entry = hash ^ (hash >>> 15); ; entry++) {
      const at = 3 * (table[(entry &= table.length - 1)] - 1);
      if (at < 0 || (voxels[at] === i && voxels[at + 1] === j && voxels[at + 2] === k)) return entry;
    }
  }
}
