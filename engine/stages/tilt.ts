import type { FootprintTable } from '../contract.ts';
import { SPANS, TILTED_SPANS } from '../counters.ts';
import { type Pass, SIZE_DISPATCHES } from '../pass.ts';
import { walking } from './footprint.ts';

/** Drops the channels in which the ground under the footprint leans too much. */
export function tiltPasses(footprint: FootprintTable): Pass[] {
  if (!footprint.tiltWeights.length) return [];
  const walk = walking(footprint, 1);
  return [
    { kernel: 'tilt/find-tilted-spans', size: { counter: SPANS }, ...walk },
    SIZE_DISPATCHES,
    { kernel: 'tilt/check-tilts', size: { counter: TILTED_SPANS }, ...walk },
  ];
}
