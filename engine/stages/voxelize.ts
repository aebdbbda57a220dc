import { type Pass, TRIANGLE_CELLS, type TriangleChunk } from '../pass.ts';

/** Puts a surface in each voxel that a walkable triangle passes through. */
export function voxelizePasses(chunks: TriangleChunk[]): Pass[] {
  return chunks.map(({ buffer, count }) => ({
    kernel: 'voxelize/voxelize',
    size: count,
    steps: TRIANGLE_CELLS,
    bindings: { triangles: buffer, occupancy: 'spareOccupancy' },
  }));
}
