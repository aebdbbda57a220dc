// The side of the voxels in which a map keeps its points, and in which a surface is made through them.
import type { Declarations } from '../base/declarations.ts';

/** In metres. */
export const DEFAULT_VOXEL_SIZE = 0.05;
/** Coordinates in voxels are 32-bit integers. */
export const MAX_VOXELS_FROM_ORIGIN = 2 ** 30;

export const SURFACE_OPTIONS = {
  voxelSize: {
    about: 'The side of a voxel of the surface that is shown through the points. It has no effect on a build.',
    unit: 'm',
    range: [0.01, 2],
  },
} as const satisfies Declarations;
