import type { FootprintTable } from '../contract.ts';
import { SPANS, TILTED_SPANS } from '../counters.ts';
import { type Pass, SIZE_DISPATCHES } from '../pass.ts';
import { walking } from './footprint.ts';

/** Drops the channels in which the ground under the footprint leans too much. */
export function tiltPasses(footprint: FootprintTable): Pass[] {
  if (!footprint.tiltWeights.length) return [];
  const finding = { kernel: 'tilt/find-tilted-spans', size: { counter: SPANS }, ...walking(footprint, 1) };
  return [finding, SIZE_DISPATCHES, ...checkTiltsPasses(footprint)];
}

/** For the spans that have been listed as tilted. */
export function checkTiltsPasses(footprint: FootprintTable): Pass[] {
  if (!footprint.tiltWeights.length) return [];
  return [{ kernel: 'tilt/check-tilts', size: { counter: TILTED_SPANS }, ...walking(footprint, 1) }];
}
