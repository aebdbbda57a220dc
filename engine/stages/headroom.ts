import { type Pass, passesOverPairs, type TriangleChunk } from '../pass.ts';

/** Finds the subcells of each span in which something is in the way of the robot's body. */
export function headroomPasses(chunks: TriangleChunk[]): Pass[] {
  return passesOverPairs('headroom/block-subcells', 'body', chunks);
}
