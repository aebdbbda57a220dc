// A finished cloud, which has no poses, as triangles.
import { MAX_POINT_WEIGHT } from '../../../engine/point-layout.ts';
import { boundsOf } from '../../base/bounds.ts';
import { NavMeshError } from '../../base/errors.ts';
import type { TriangleSoup } from '../../base/scene.ts';
import { checkNumber } from '../../base/validate.ts';
import { BLOCK_SHIFT, MEAN, NORMAL, Surfels, UNIT, WEIGHT } from '../surfels/surfels.ts';
import { VoxelMeans } from '../surfels/voxel-downsample.ts';
import { surfaceOfSurfels } from './surface.ts';

export const DEFAULT_VOXEL_SIZE = 0.05;
/** Coordinates in voxels are 32-bit integers. */
export const MAX_VOXELS_FROM_ORIGIN = 2 ** 30;
/** Voxels grow by √2 at a time, this many times at most, until a typical one has this many of its 26 neighbours. */
const MAX_GROWTH = 8;
const NEIGHBOURS = 8;

export function checkVoxelSize(voxelSize: number): number {
  return checkNumber('bad-setting', 'voxelSize', voxelSize, { min: 0.01, max: 2, unit: 'metres' });
}

/** The finest voxel size at which a cloud makes a closed surface. */
export function voxelSizeFor(points: Float64Array): number {
  let voxelSize = DEFAULT_VOXEL_SIZE;
  for (let growth = 1; growth <= MAX_GROWTH && !isDense(voxelMeansOf(points, voxelSize)); growth++) {
    voxelSize = Number((DEFAULT_VOXEL_SIZE * Math.SQRT2 ** growth).toPrecision(2));
  }
  return voxelSize;
}

export function surfaceOfCloud(points: Float64Array, voxelSize: number): TriangleSoup {
  const { min, max } = boundsOf(points);
  if (Math.max(...[...min, ...max].map(Math.abs)) > MAX_VOXELS_FROM_ORIGIN * voxelSize) {
    const problem = `the cloud reaches over ${MAX_VOXELS_FROM_ORIGIN} voxels from the origin`;
    throw new NavMeshError('too-large', `${problem}; check that it is in metres`);
  }
  const { count, means, voxels } = voxelMeansOf(points, voxelSize);
  const surfels = new Surfels();
  for (let i = 0; i < count; i++) {
    const [x, y, z] = voxels.subarray(3 * i, 3 * i + 3);
    const block = surfels.blockOrNew(x >> BLOCK_SHIFT, y >> BLOCK_SHIFT, z >> BLOCK_SHIFT);
    const at = block.add(x, y, z);
    for (let axis = 0; axis < 3; axis++)
      block.records[at + MEAN + axis] = (means[4 * i + axis] - voxels[3 * i + axis]) * UNIT;
    block.records[at + WEIGHT] = Math.min(means[4 * i + 3], MAX_POINT_WEIGHT);
    block.records[at + NORMAL + 2] = UNIT;
  }
  return surfaceOfSurfels(surfels, voxelSize, 'unknown');
}

function voxelMeansOf(points: Float64Array, voxelSize: number): VoxelMeans {
  const bins = new VoxelMeans(points.length / 3);
  for (let at = 0; at < points.length; at += 3)
    bins.add(points[at] / voxelSize, points[at + 1] / voxelSize, points[at + 2] / voxelSize);
  return bins.finish();
}

function isDense(bins: VoxelMeans): boolean {
  let balance = 0;
  for (let bin = 0; bin < bins.count; bin += Math.ceil(bins.count / 2000)) {
    const [x, y, z] = bins.voxels.subarray(3 * bin, 3 * bin + 3);
    let neighbours = -1;
    for (let i = 0; i < 27; i++)
      neighbours += +bins.has(x + (i % 3) - 1, y + (Math.floor(i / 3) % 3) - 1, z + Math.floor(i / 9) - 1);
    balance += neighbours >= NEIGHBOURS ? 1 : -1;
  }
  return balance >= 0;
}
