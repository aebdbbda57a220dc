import type { Batch } from '../contract.ts';
import { SPANS } from '../counters.ts';
import { forEachPart, type Pass } from '../pass.ts';
import { distancePasses } from './distance.ts';
import { footprintPasses } from './footprint.ts';
import { confirmedHolePasses } from './holes.ts';
import { refinePasses } from './refine.ts';
import { splitPasses } from './split.ts';
import { chassisPasses } from './tilt.ts';

/** Finds where the robot fits if nothing is assumed. It overwrites the first result. */
export function confirmPasses({ kernelSettings, footprint }: Batch): Pass[] {
  return [
    ...confirmedHolePasses(kernelSettings),
    ...forEachPart(footprint, () => [{ kernel: 'confirm/add-suspects', size: { counter: SPANS } }]),
    ...distancePasses(footprint),
    ...footprintPasses(footprint),
    ...chassisPasses(footprint),
    ...refinePasses(footprint),
    ...splitPasses(footprint),
  ];
}
