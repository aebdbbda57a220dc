import type { Pass, TriangleChunk } from '../pass.ts';

/** Puts a surface in each voxel that a walkable triangle passes through. */
export function voxelizePasses(chunks: TriangleChunk[]): Pass[] {
  return chunks.map(({ buffer, count }) => ({
    kernel: 'voxelize/voxelize',
    size: count,
    bindings: { triangles: buffer, occupancy: 'spareOccupancy' },
  }));
}
