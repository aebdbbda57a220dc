import { bandAround, type Batch } from '../contract.ts';
import { SPANS } from '../counters.ts';
import { forEachPart, type Pass, passesOverPairs, type TriangleChunk } from '../pass.ts';

/** Finds the room that each part of a rigid body has to rise and sink, and the ground that its wheels stand on. */
export function clearancesPasses(chunks: TriangleChunk[], { footprint, kernelSettings }: Batch): Pass[] {
  if (!footprint.wheels.length) return [];
  return forEachPart(footprint, (band) => [
    ...passesOverPairs('clearances/measure-clearances', bandAround(band, kernelSettings), chunks),
    { kernel: 'clearances/measure-ground', size: { counter: SPANS } },
  ]);
}
