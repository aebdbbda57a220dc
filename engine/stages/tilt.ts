import type { FootprintTable } from '../contract.ts';
import { SPANS, TILTED_SPANS, UNDECIDED_STATES } from '../counters.ts';
import { forEachPart, type Pass, SIZE_DISPATCHES } from '../pass.ts';
import { leaning, walking } from './footprint.ts';

/** Drops the channels in which the robot leans too much. */
export function tiltPasses(footprint: FootprintTable): Pass[] {
  const ofSoftBody = [
    { kernel: 'tilt/find-tilted-spans', size: { counter: SPANS }, ...walking(footprint, 1) },
    SIZE_DISPATCHES,
    { kernel: 'tilt/check-tilts', size: { counter: TILTED_SPANS }, ...walking(footprint, 1) },
  ];
  return [...(footprint.tiltWeights.length ? ofSoftBody : []), ...chassisPasses(footprint)];
}

/** Sets a rigid body down on its wheels, and tests each of its parts so. Then applies all the verdicts so far. */
export function chassisPasses(footprint: FootprintTable): Pass[] {
  const checking = {
    kernel: 'tilt/check-chassis',
    size: { counter: UNDECIDED_STATES },
    ...leaning(footprint),
  };
  const applying = { kernel: 'common/apply-verdicts', size: { counter: SPANS } };
  return footprint.wheels.length ? [applying, ...forEachPart(footprint, () => [checking, applying])] : [applying];
}
