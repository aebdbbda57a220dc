import type { Batch } from '../contract.ts';
import { SPANS } from '../counters.ts';
import type { Pass } from '../pass.ts';
import { distancePasses } from './distance.ts';
import { footprintPasses } from './footprint.ts';
import { confirmedHolePasses } from './holes.ts';
import { refinePasses } from './refine.ts';
import { checkTiltsPasses } from './tilt.ts';

/** Finds where the robot fits if nothing is assumed. It overwrites the first result. */
export function confirmPasses({ kernelSettings, footprint }: Batch): Pass[] {
  return [
    ...confirmedHolePasses(kernelSettings),
    { kernel: 'confirm/add-suspects', size: { counter: SPANS } },
    ...distancePasses(),
    ...footprintPasses(footprint),
    ...checkTiltsPasses(footprint),
    ...refinePasses(footprint),
  ];
}
