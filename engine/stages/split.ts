import type { FootprintTable } from '../contract.ts';
import { SPANS, SPLITS } from '../counters.ts';
import { forEachPart, type Pass, SIZE_DISPATCHES } from '../pass.ts';
import { leaning } from './footprint.ts';

const size = { counter: SPANS };

/** Finds where the robot is squeezed, splits the channels there into subchannels, and tests each of those in each patch. */
export function splitPasses(footprint: FootprintTable): Pass[] {
  if (!footprint.subchannelCount) return [];
  const checking: Pass = {
    kernel: 'split/check-subchannels',
    size: { counter: SPLITS },
    ...leaning(footprint),
    copyCounter: { counter: SPLITS, toParam: 'splitCount' },
  };
  return [
    { kernel: 'split/find-served', size },
    { kernel: 'split/find-squeezes', size },
    { kernel: 'split/spread-squeezes', size, bindings: { sought: 'squeezes' } },
    { kernel: 'split/select-splits', size, bindings: { sought: 'nearSqueezes' }, clearCounter: SPLITS },
    SIZE_DISPATCHES,
    ...forEachPart(footprint, () => [checking]),
  ];
}
