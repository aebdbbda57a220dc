import { SPANS } from '../counters.ts';
import type { Pass } from '../pass.ts';

/** Numbers the surfaces, and connects each to its neighbours. */
export function spansPasses(columns: number): Pass[] {
  return [
    { kernel: 'spans/count-spans', size: columns },
    { kernel: 'spans/extract-spans', size: columns + 1 },
    { kernel: 'spans/connect-spans', size: columns, copyCounter: { counter: SPANS, toParam: 'spanCount' } },
  ];
}
