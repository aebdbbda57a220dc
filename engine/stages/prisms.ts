import type { FootprintTable } from '../contract.ts';
import { forEachPart, type Pass, type TriangleChunk } from '../pass.ts';

/** Puts a surface at the top of each prism of ground. */
export function prismGroundPasses(chunks: TriangleChunk[]): Pass[] {
  return over(chunks, 'prisms/voxelize-prisms');
}

/** Marks the subcells that prisms block and cover. Blocking comes first, since it reads what the triangles alone cover. */
export function prismPasses(chunks: TriangleChunk[], footprint: FootprintTable): Pass[] {
  const measuring = (['clearances', 'suspectClearances'] as const).flatMap((clearances, FOR_SUSPECTS) =>
    over(chunks, 'clearances/measure-prism-clearances', { clearances }, { FOR_SUSPECTS }),
  );
  const blocking = [...over(chunks, 'prisms/block-with-prisms'), ...(footprint.wheels.length ? measuring : [])];
  return [...forEachPart(footprint, () => blocking), ...over(chunks, 'prisms/cover-with-prisms')];
}

function over(
  chunks: TriangleChunk[],
  kernel: string,
  bindings?: Pass['bindings'],
  constants?: Pass['constants'],
): Pass[] {
  return chunks.map(({ buffer, count }) => ({
    kernel,
    size: count,
    bindings: { prisms: buffer, occupancy: 'spareOccupancy', ...bindings },
    constants,
  }));
}
