// From surfels to triangles, a block at a time: a truncated signed distance field, then marching cubes. This is for
// people to look at and to export. Navigation meshes are built from the points.
import { type WasmBuffers, WasmInstance } from '../../../fallback-cpu/wasm-instance.ts';
import { doubled } from '../../base/arrays.ts';
import {
  BLOCK,
  type Block,
  FLAGS,
  HAS_PLANE,
  MEAN,
  NORMAL,
  RECORD,
  type Surfels,
  UNIT,
  VOXEL,
  WEIGHT,
} from '../surfels/surfels.ts';
import { CUBE_CASES } from './marching-cubes.ts';

/** A surfel changes the surface within this many voxels. */
const APRON = 2;
/** The words of a surfel as the kernel `fuse` takes it. */
const FUSED_WORDS = 8;
/** The field is sampled at the corners of voxels, with room around the block for all that its apron reaches. */
const PAD = APRON + 1;
const SIDE = BLOCK + 2 * PAD + 1;
const STRIDES = [1, SIDE, SIDE * SIDE];
const CORNERS = Int32Array.from(
  { length: 8 },
  (_, corner) => (corner & 1) + ((corner >> 1) & 1) * SIDE + (corner >> 2) * SIDE * SIDE,
);
/** A surfel is on the surface when the field there is within this many voxels of zero. */
const ON_SURFACE = 0.4;
/** The radius of a speck, in metres. */
const SPECK = 0.02;

export class Mesher {
  readonly #surfels: Surfels;
  readonly #voxelSize: number;
  /** Sums of integers, so that two blocks agree exactly on the corners that they share. */
  readonly #sums: Int32Array;
  readonly #weights: Int32Array;
  readonly #nearby: Int32Array;
  readonly #wasm = new WasmInstance();
  readonly #buffers: WasmBuffers<'surfels' | 'sums' | 'weights'>;
  readonly #isCrossed = new Uint8Array(SIDE ** 3);
  #positions = new Float64Array(9 << 10);
  #end = 0;

  constructor(surfels: Surfels, voxelSize: number) {
    this.#surfels = surfels;
    this.#voxelSize = voxelSize;
    this.#buffers = this.#wasm.allocate({
      surfels: FUSED_WORDS * (BLOCK + 2 * APRON) ** 3,
      sums: SIDE ** 3,
      weights: SIDE ** 3,
    });
    this.#nearby = this.#wasm.view(this.#buffers.surfels);
    this.#sums = this.#wasm.view(this.#buffers.sums);
    this.#weights = this.#wasm.view(this.#buffers.weights);
  }

  /** The block's triangles, nine coordinates each, in metres. They are valid until the next call. */
  mesh(block: Block): Float64Array {
    this.#end = 0;
    let count = 0;
    for (let index = 0; index < 27; index++) {
      const i = (index % 3) - 1;
      const j = (Math.floor(index / 3) % 3) - 1;
      const k = Math.floor(index / 9) - 1;
      const other = this.#surfels.block(block.x + i, block.y + j, block.z + k);
      if (other) count = this.#gather(other, count, BLOCK * i, BLOCK * j, BLOCK * k);
    }
    if (!count && !block.end) return this.#positions.subarray(0, 0);
    this.#sums.fill(0);
    this.#weights.fill(0);
    this.#isCrossed.fill(0);
    // The distances are from the surfels' planes. Along the rays, they would be far too long on a floor.
    this.#wasm.kernels.fuse({ ...this.#buffers, surfelCount: count, side: SIDE, unit: UNIT });
    if (count) this.#march(block);
    this.#addSpecks(block);
    return this.#positions.subarray(0, this.#end);
  }

  /** Lists the surfels of a block that bear on the one being meshed. Returns how many are listed now. */
  #gather({ records, end }: Block, listed: number, offsetX: number, offsetY: number, offsetZ: number): number {
    const nearby = this.#nearby;
    let count = listed;
    for (let at = 0; at < end; at += RECORD) {
      const x = offsetX + (records[at + VOXEL] & 15);
      const y = offsetY + ((records[at + VOXEL] >> 4) & 15);
      const z = offsetZ + (records[at + VOXEL] >> 8);
      if (Math.min(x, y, z) < -APRON || Math.max(x, y, z) >= BLOCK + APRON || !(records[at + FLAGS] & HAS_PLANE))
        continue;
      const first = FUSED_WORDS * count++;
      nearby[first] = cornerAt(x - 1, y - 1, z - 1);
      for (let axis = 0; axis < 3; axis++) {
        nearby[first + 1 + axis] = records[at + MEAN + axis];
        nearby[first + 4 + axis] = records[at + NORMAL + axis];
      }
      nearby[first + 7] = records[at + WEIGHT];
    }
    return count;
  }

  #march(block: Block): void {
    const sums = this.#sums;
    const weights = this.#weights;
    for (let z = 0; z < BLOCK; z++) {
      for (let y = 0; y < BLOCK; y++) {
        for (let x = 0, cube = cornerAt(0, y, z); x < BLOCK; x++, cube++) {
          // A cube with a corner that nothing has reached has no surface.
          let solid = 0;
          let corner = 0;
          for (; corner < 8 && weights[cube + CORNERS[corner]]; corner++)
            solid |= (sums[cube + CORNERS[corner]] >>> 31) << corner;
          if (corner < 8 || solid === 0 || solid === 255) continue;
          this.#isCrossed[cube] = 1;
          const edges = CUBE_CASES[solid];
          for (let i = 0; i < edges.length; i++) {
            const from = (edges[i] / 3) | 0;
            const axis = edges[i] - 3 * from;
            const near = cube + CORNERS[from];
            const here = sums[near] / weights[near];
            const share = here / (here - sums[near + STRIDES[axis]] / weights[near + STRIDES[axis]]);
            this.#emit(
              block,
              x + (axis === 0 ? share : from & 1),
              y + (axis === 1 ? share : (from >> 1) & 1),
              z + (axis === 2 ? share : from >> 2),
            );
          }
        }
      }
    }
  }

  /** Poles, wires and leaves are too thin for the field. Each of their surfels is a small triangle that faces down. */
  #addSpecks(block: Block): void {
    const { records, end } = block;
    const radius = SPECK / this.#voxelSize;
    for (let at = 0; at < end; at += RECORD) {
      const voxel = records[at + VOXEL];
      if (this.#isOnSurface(cornerAt(voxel & 15, (voxel >> 4) & 15, voxel >> 8), records, at)) continue;
      const x = (voxel & 15) + records[at + MEAN] / UNIT;
      const y = ((voxel >> 4) & 15) + records[at + MEAN + 1] / UNIT;
      const z = (voxel >> 8) + records[at + MEAN + 2] / UNIT;
      this.#emit(block, x + radius, y, z);
      this.#emit(block, x - radius / 2, y - radius, z);
      this.#emit(block, x - radius / 2, y + radius, z);
    }
  }

  #isOnSurface(cube: number, records: Int16Array, at: number): boolean {
    let distance = 0;
    for (let corner = 0; corner < 8; corner++) {
      let share = this.#sums[cube + CORNERS[corner]] / this.#weights[cube + CORNERS[corner]];
      for (let axis = 0; axis < 3; axis++)
        share *= (corner >> axis) & 1 ? records[at + MEAN + axis] / UNIT : 1 - records[at + MEAN + axis] / UNIT;
      distance += share;
    }
    let isCrossed = this.#isCrossed[cube];
    for (let axis = 0; axis < 3; axis++)
      isCrossed |= this.#isCrossed[cube + (2 * records[at + MEAN + axis] < UNIT ? -STRIDES[axis] : STRIDES[axis])];
    return isCrossed !== 0 && Math.abs(distance) < ON_SURFACE * UNIT;
  }

  #emit(block: Block, x: number, y: number, z: number): void {
    if (this.#end === this.#positions.length) this.#positions = doubled(this.#positions);
    this.#positions[this.#end++] = (BLOCK * block.x + x) * this.#voxelSize;
    this.#positions[this.#end++] = (BLOCK * block.y + y) * this.#voxelSize;
    this.#positions[this.#end++] = (BLOCK * block.z + z) * this.#voxelSize;
  }
}

function cornerAt(x: number, y: number, z: number): number {
  return ((z + PAD) * SIDE + y + PAD) * SIDE + x + PAD;
}
