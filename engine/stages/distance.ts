import { SPANS, UNDECIDED_SPANS } from '../counters.ts';
import type { Pass } from '../pass.ts';

/** Finds each span's distance to the nearest obstacle or edge of the ground. */
export function distancePasses(): Pass[] {
  return [
    { kernel: 'distance/mark-boundaries', size: { counter: SPANS } },
    { kernel: 'distance/distance-in-rows', size: { counter: SPANS } },
    { kernel: 'distance/distance-across-rows', size: { counter: SPANS }, clearCounter: UNDECIDED_SPANS },
  ];
}
