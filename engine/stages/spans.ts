import { PARAMS } from '../contract.ts';
import { SPANS } from '../counters.ts';
import type { Pass } from '../pass.ts';

/** Numbers the surfaces, and links each to its neighbours. */
export function spansPasses(columns: number): Pass[] {
  const copyCounter = { counter: SPANS, toParam: PARAMS.indexOf('spanCount') };
  return [
    { kernel: 'spans/count-spans', size: columns },
    { kernel: 'spans/extract-spans', size: columns + 1 },
    { kernel: 'spans/link-spans', size: columns, copyCounter },
  ];
}
