// What a cloud's points add to the map.
import { MAX_POINT_WEIGHT } from '../../../engine/point-layout.ts';
import type { Point3 } from '../../base/bounds.ts';
import {
  type Block,
  BLOCK_SHIFT,
  EVIDENCE,
  FLAGS,
  HAS_PLANE,
  MEAN,
  NO_SURFEL,
  NORMAL,
  SEEN_FROM_ABOVE,
  STAMP,
  type Surfels,
  UNIT,
  WEIGHT,
} from './surfels.ts';
import type { VoxelMeans } from './voxel-downsample.ts';

/** The most frames that must see through a surfel to remove it, however long it has stood. */
const MAX_EVIDENCE = 4;
/** A point in an empty voxel is noise of a surfel in the next, if it is within this many voxels of it. */
const SAME_SURFEL = 0.75;
/** A plane that is within 45° of level and faces up may be a slope, and is ground even to a sensor lower than itself. */
const UPWARD = UNIT * Math.SQRT1_2;

/** Adds one frame's points to their surfels. `viewpoint` is where the sensor was. */
export function addHits(
  surfels: Surfels,
  { count, means, voxels }: VoxelMeans,
  stamp: number,
  viewpoint: Point3,
  isGhost?: (x: number, y: number, z: number) => boolean,
): void {
  const hit: Hit = { x: 0.5, y: 0.5, z: 0.5, stamp, viewpoint };
  for (let i = 0; i < count; i++) {
    hit.x = means[4 * i];
    hit.y = means[4 * i + 1];
    hit.z = means[4 * i + 2];
    if (isGhost?.(hit.x, hit.y, hit.z)) continue;
    const x = voxels[3 * i];
    const y = voxels[3 * i + 1];
    const z = voxels[3 * i + 2];
    const block = surfels.blockOrNew(x >> BLOCK_SHIFT, y >> BLOCK_SHIFT, z >> BLOCK_SHIFT);
    const at = block.find(x, y, z);
    if (at !== NO_SURFEL) measure(surfels, block, at, hit.x - x, hit.y - y, hit.z - z, hit);
    else if (!addToNeighbour(surfels, x, y, z, hit))
      measure(surfels, block, block.add(x, y, z), hit.x - x, hit.y - y, hit.z - z, hit);
  }
}

interface Hit {
  x: number;
  y: number;
  z: number;
  stamp: number;
  viewpoint: Point3;
}

/** Without this, noise would fill the voxels on both sides of every surface. Returns whether a neighbour took the hit. */
function addToNeighbour(surfels: Surfels, x: number, y: number, z: number, hit: Hit): boolean {
  for (let axis = 0; axis < 3; axis++) {
    const i = axis === 0 ? x + (hit.x - x < 0.5 ? -1 : 1) : x;
    const j = axis === 1 ? y + (hit.y - y < 0.5 ? -1 : 1) : y;
    const k = axis === 2 ? z + (hit.z - z < 0.5 ? -1 : 1) : z;
    const block = surfels.around(i, j, k);
    const at = block ? block.find(i, j, k) : NO_SURFEL;
    if (at === NO_SURFEL) continue;
    const { records } = block!;
    // A surfel that only this frame has hit is no better known than the hit.
    if (records[at + WEIGHT] === 1 && records[at + STAMP] === hit.stamp) continue;
    const dx = hit.x - i - records[at + MEAN] / UNIT;
    const dy = hit.y - j - records[at + MEAN + 1] / UNIT;
    const dz = hit.z - k - records[at + MEAN + 2] / UNIT;
    if (dx * dx + dy * dy + dz * dz > SAME_SURFEL * SAME_SURFEL) continue;
    measure(surfels, block!, at, hit.x - i, hit.y - j, hit.z - k, hit);
    return true;
  }
  return false;
}

/** x, y and z are the hit's place from the corner of the surfel's voxel. */
function measure(surfels: Surfels, block: Block, at: number, x: number, y: number, z: number, hit: Hit): void {
  const { records } = block;
  const weight = Math.min(records[at + WEIGHT] + 1, MAX_POINT_WEIGHT);
  records[at + WEIGHT] = weight;
  records[at + EVIDENCE] = Math.min(Math.max(records[at + EVIDENCE], 1) + 1, MAX_EVIDENCE);
  records[at + STAMP] = hit.stamp;
  records[at + MEAN] = averaged(records[at + MEAN], x, weight);
  records[at + MEAN + 1] = averaged(records[at + MEAN + 1], y, weight);
  records[at + MEAN + 2] = averaged(records[at + MEAN + 2], z, weight);

  const flags = records[at + FLAGS];
  const isUphill = flags & HAS_PLANE && records[at + NORMAL + 2] > UPWARD;
  const isFirstFromAbove = !(flags & SEEN_FROM_ABOVE) && (hit.viewpoint[2] > hit.z || isUphill);
  if (isFirstFromAbove) records[at + FLAGS] |= SEEN_FROM_ABOVE;
  // A thin floor stays a floor when it is seen from below.
  if (weight === 1 || (isFirstFromAbove && !isUphill)) faceViewpoint(records, at, hit);
  // A second hit shows that a lone point is no stray.
  if (weight <= 2 || isFirstFromAbove) surfels.listener?.onAdded(block, at);
}

function averaged(mean: number, measured: number, weight: number): number {
  return Math.min(Math.max(mean + Math.round((measured * UNIT - mean) / weight), 0), UNIT - 1);
}

function faceViewpoint(records: Int16Array, at: number, { x, y, z, viewpoint }: Hit): void {
  const dx = viewpoint[0] - x;
  const dy = viewpoint[1] - y;
  const dz = viewpoint[2] - z;
  const scale = UNIT / Math.sqrt(dx * dx + dy * dy + dz * dz);
  records[at + NORMAL] = dx * scale;
  records[at + NORMAL + 1] = dy * scale;
  records[at + NORMAL + 2] = dz * scale;
  records[at + FLAGS] &= ~HAS_PLANE;
}
