// What a cloud's rays take from the map. A ray counts against a surfel only if it passes through it, so one that
// grazes a floor or slips past a pole leaves them standing.
import type { Point3 } from '../../base/bounds.ts';
import { fitPlane, setPlane } from './plane-fit.ts';
import {
  BLOCK,
  type Block,
  BLOCK_SHIFT,
  EVIDENCE,
  FLAGS,
  HAS_PLANE,
  MEAN,
  NO_SURFEL,
  NORMAL,
  RECORD,
  STAMP,
  type Surfels,
  UNIT,
  voxelOf,
  WEIGHT,
} from './surfels.ts';
import type { VoxelMeans } from './voxel-downsample.ts';

/** In voxels: the radius of a surfel, and how far behind it a ray must end, plus a share of its length for noise. */
const RADIUS = 0.7;
const BEHIND = 1.2;
const NOISE = 0.01;
/** A ray that ends this many voxels below the sensor may have hit the floor. */
const LEAST_DROP = 3;
/** Under this weight, a surfel's surface may still be sparsely sampled, so its plane is sought farther out. */
const WELL_SEEN = 8;
/** A frame carves with about this many of its rays. Later frames pick others. */
const MAX_RAYS = 5000;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
/** Just enough to be inside the next block. */
const NUDGE = 1e-4;

export class Carver {
  readonly #surfels: Surfels;
  readonly #origin: Point3;
  readonly #stamp: number;
  readonly #direction = new Float64Array(3);
  readonly #normal = new Float64Array(3);
  #length = 0.5;

  /** The frame's hits must have been added under the same stamp. */
  constructor(surfels: Surfels, origin: Point3, stamp: number) {
    this.#surfels = surfels;
    this.#origin = origin;
    this.#stamp = stamp;
  }

  carve({ count, means }: VoxelMeans): void {
    const [ox, oy, oz] = this.#origin;
    const direction = this.#direction;
    for (let at = 0; at < 4 * count; at += 4) {
      const lot = (at / 4 + this.#stamp * count) * GOLDEN_RATIO;
      if (lot - Math.floor(lot) > MAX_RAYS / count) continue;
      const length = Math.sqrt((means[at] - ox) ** 2 + (means[at + 1] - oy) ** 2 + (means[at + 2] - oz) ** 2);
      const dx = (means[at] - ox) / length;
      const dy = (means[at + 1] - oy) / length;
      const dz = (means[at + 2] - oz) / length;
      this.#length = length;
      direction[0] = dx;
      direction[1] = dy;
      direction[2] = dz;
      const end = length * (1 - NOISE) - BEHIND;
      for (let t = 0; t < end;) {
        const x = Math.floor(ox + t * dx) >> BLOCK_SHIFT;
        const y = Math.floor(oy + t * dy) >> BLOCK_SHIFT;
        const z = Math.floor(oz + t * dz) >> BLOCK_SHIFT;
        const leave = Math.min(exitOf(x, ox, dx), exitOf(y, oy, dy), exitOf(z, oz, dz));
        const block = this.#surfels.block(x, y, z);
        if (block?.end) this.#cross(block, t, Math.min(leave - NUDGE, end));
        t = Math.max(leave, t) + NUDGE;
      }
    }
  }

  /** Samples the ray within one block. An exact walk would also find the voxels whose corners it clips, at thrice the cost. */
  #cross(block: Block, enter: number, leave: number): void {
    const dx = this.#direction[0];
    const dy = this.#direction[1];
    const dz = this.#direction[2];
    const startX = this.#origin[0] - block.x * BLOCK;
    const startY = this.#origin[1] - block.y * BLOCK;
    const startZ = this.#origin[2] - block.z * BLOCK;
    // One sample in each layer of voxels along the ray's main axis.
    const step = 1 / Math.max(Math.abs(dx), Math.abs(dy), Math.abs(dz));
    const { slots } = block;
    for (let t = Math.ceil(enter / step) * step; t < leave; t += step) {
      const x = (startX + t * dx) | 0;
      const y = (startY + t * dy) | 0;
      const z = (startZ + t * dz) | 0;
      const slot = slots[voxelOf(x, y, z)];
      if (slot) this.#test(block, (slot - 1) * RECORD, block.x * BLOCK + x, block.y * BLOCK + y, block.z * BLOCK + z);
    }
  }

  #test(block: Block, at: number, x: number, y: number, z: number): void {
    const { records } = block;
    if (Math.abs(records[at + STAMP]) === this.#stamp) return;
    if (!this.#passesThrough(records, at, x, y, z)) return;
    // Planes are fitted only here, where they matter, and again before each miss, since the neighbours may have gone.
    records[at + STAMP] = -this.#stamp;
    const normal = this.#normal;
    const fits = (radius: number) => fitPlane(this.#surfels, x, y, z, radius, normal);
    const hasPlane = fits(1) || (records[at + WEIGHT] < WELL_SEEN && fits(2));
    if (hasPlane) setPlane(records, at, normal);
    else records[at + FLAGS] &= ~HAS_PLANE;
    if (!this.#passesThrough(records, at, x, y, z) || this.#isEdgeOfHit(x, y, z, records, at)) return;

    records[at + EVIDENCE]--;
    if (records[at + EVIDENCE] > 0) return;
    this.#surfels.remove(block, at);
    this.#forgetPlanesAround(x, y, z);
  }

  /** Whether the ray goes through a surfel's disc and ends well behind it. A disc without a plane faces the ray. */
  #passesThrough(records: Int16Array, at: number, x: number, y: number, z: number): boolean {
    const direction = this.#direction;
    const cx = x + records[at + MEAN] / UNIT - this.#origin[0];
    const cy = y + records[at + MEAN + 1] / UNIT - this.#origin[1];
    const cz = z + records[at + MEAN + 2] / UNIT - this.#origin[2];
    const isFlat = records[at + FLAGS] & HAS_PLANE;
    // A lidar's ring on a floor is a line, and has no plane. A ray that comes down on the same floor only grazes it.
    const drop = -direction[2] * this.#length;
    if (!isFlat && drop > LEAST_DROP && Math.abs(drop + cz) < BEHIND) return false;
    const nx = isFlat ? records[at + NORMAL] / UNIT : direction[0];
    const ny = isFlat ? records[at + NORMAL + 1] / UNIT : direction[1];
    const nz = isFlat ? records[at + NORMAL + 2] / UNIT : direction[2];
    const slant = nx * direction[0] + ny * direction[1] + nz * direction[2];
    const t = (nx * cx + ny * cy + nz * cz) / slant;
    const aside = (t * direction[0] - cx) ** 2 + (t * direction[1] - cy) ** 2 + (t * direction[2] - cz) ** 2;
    return aside < RADIUS * RADIUS && (this.#length * (1 - NOISE) - t) * Math.abs(slant) > BEHIND;
  }

  /** What is left of a thing may have lost its plane with its neighbours. Seen edge-on, it would else stay for good. */
  #forgetPlanesAround(x: number, y: number, z: number): void {
    for (let index = 0; index < 27; index++) {
      const i = x + (index % 3) - 1;
      const j = y + (((index / 3) | 0) % 3) - 1;
      const k = z + ((index / 9) | 0) - 1;
      const block = this.#surfels.around(i, j, k);
      const at = block ? block.find(i, j, k) : NO_SURFEL;
      if (at !== NO_SURFEL) block!.records[at + FLAGS] &= ~HAS_PLANE;
    }
  }

  /** Whether this frame hit the same thing in the next voxel. A hit below does not count: that may be the floor. */
  #isEdgeOfHit(x: number, y: number, z: number, own: Int16Array, from: number): boolean {
    for (let index = 0; index < 18; index++) {
      const i = (index % 3) - 1;
      const j = (((index / 3) | 0) % 3) - 1;
      const k = (index / 9) | 0;
      const block = this.#surfels.around(x + i, y + j, z + k);
      const at = block ? block.find(x + i, y + j, z + k) : NO_SURFEL;
      if (at === NO_SURFEL || block!.records[at + STAMP] !== this.#stamp) continue;
      if (!(own[from + FLAGS] & HAS_PLANE)) return true;
      let off = 0;
      for (let axis = 0; axis < 3; axis++) {
        const step = axis === 0 ? i : axis === 1 ? j : k;
        off += (step + (block!.records[at + MEAN + axis] - own[from + MEAN + axis]) / UNIT) * own[from + NORMAL + axis];
      }
      if (Math.abs(off) < UNIT / 2) return true;
    }
    return false;
  }
}

/** How far along a ray it leaves a block, along one axis. */
function exitOf(block: number, origin: number, direction: number): number {
  return direction ? ((direction > 0 ? block + 1 : block) * BLOCK - origin) / direction : Infinity;
}
