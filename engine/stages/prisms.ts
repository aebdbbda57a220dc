import type { Pass, TriangleChunk } from '../pass.ts';

/** Puts a surface at the top of each prism of ground. */
export function prismGroundPasses(chunks: TriangleChunk[]): Pass[] {
  return over(chunks, 'prisms/voxelize-prisms');
}

/** Marks the subcells that prisms block and cover. Blocking comes first, since it reads what the triangles alone cover. */
export function prismPasses(chunks: TriangleChunk[]): Pass[] {
  return [...over(chunks, 'prisms/block-with-prisms'), ...over(chunks, 'prisms/cover-with-prisms')];
}

function over(chunks: TriangleChunk[], kernel: string): Pass[] {
  return chunks.map(({ buffer, count }) => ({
    kernel,
    size: count,
    bindings: { prisms: buffer, occupancy: 'spareOccupancy' },
  }));
}
