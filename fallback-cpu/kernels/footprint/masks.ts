import { WHOLE_CELL } from '../../../engine/layout';
import { ALL_SUBCELLS, Words } from '../common/words';

/** A mask entry, read as one number, that rules out every channel in both its words. */
export const EVERY_CHANNEL = ~(<u64>0);

/** Adds to a mask entry what the blocked subcells of one cell rule out. `entries` are that cell's, if it has any. */
export function withObstacles(ruledOut: u64, entries: Words, subcells: u64): u64 {
  if (!changetype<usize>(entries)) return ruledOut;
  const whole = entries.pair(WHOLE_CELL);
  if (subcells === ALL_SUBCELLS || !(whole & ~ruledOut)) return ruledOut | whole;
  for (let bits = subcells; bits; bits &= bits - 1) ruledOut |= entries.pair(<i32>ctz(bits));
  return ruledOut;
}
