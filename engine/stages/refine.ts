import type { FootprintTable } from '../contract.ts';
import { REFINED_SPANS, SPANS, UNDECIDED_SPANS } from '../counters.ts';
import { STEP_MASKS } from '../layout.ts';
import { forEachPart, type Pass, SIZE_DISPATCHES } from '../pass.ts';
import { walking } from './footprint.ts';

/** Finds pinch points, cuts the cells around them into patches, and tests each patch. */
export function refinePasses(footprint: FootprintTable): Pass[] {
  return [
    { kernel: 'refine/find-pinches', size: { counter: UNDECIDED_SPANS } },
    {
      kernel: 'refine/select-refined-spans',
      size: { counter: SPANS },
      bindings: { sought: 'pinches' },
      clearCounter: REFINED_SPANS,
    },
    SIZE_DISPATCHES,
    ...forEachPart(footprint, () => [
      {
        kernel: 'refine/check-patches',
        size: { counter: REFINED_SPANS },
        ...walking(footprint, STEP_MASKS),
        copyCounter: { counter: REFINED_SPANS, toParam: 'refinedCount' },
      },
    ]),
  ];
}
