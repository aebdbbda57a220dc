// The side of the voxels in which a map keeps its points, and in which a surface is made through them.
import { checkNumber } from '../base/validate.ts';

/** In metres. */
export const DEFAULT_VOXEL_SIZE = 0.05;
/** Coordinates in voxels are 32-bit integers. */
export const MAX_VOXELS_FROM_ORIGIN = 2 ** 30;

export function checkVoxelSize(voxelSize: number): number {
  return checkNumber('bad-setting', 'voxelSize', voxelSize, { min: 0.01, max: 2, unit: 'metres' });
}
