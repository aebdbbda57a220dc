import type { FootprintTable } from '../contract.ts';
import { SPANS } from '../counters.ts';
import { forEachPart, type Pass } from '../pass.ts';

const size = { counter: SPANS };

/** Finds each span's distance to the nearest obstacle or edge of the ground. */
export function distancePasses(footprint: FootprintTable): Pass[] {
  const ofParts = forEachPart(footprint, () => [{ kernel: 'distance/mark-part-boundaries', size }]);
  return [
    { kernel: 'distance/mark-boundaries', size },
    ...ofParts.slice(footprint.wheels.length ? 0 : 1),
    { kernel: 'distance/distance-in-rows', size },
    { kernel: 'distance/distance-across-rows', size },
  ];
}
