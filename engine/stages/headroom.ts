import type { FootprintTable } from '../contract.ts';
import { forEachPart, type Pass, passesOverPairs, type TriangleChunk } from '../pass.ts';

/** Finds the subcells of each span in which something is in the way of each part. */
export function headroomPasses(chunks: TriangleChunk[], footprint: FootprintTable): Pass[] {
  return forEachPart(footprint, (band) => passesOverPairs('headroom/block-subcells', band, chunks));
}
