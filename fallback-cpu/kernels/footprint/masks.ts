import { MASK_WORDS, WHOLE_CELL } from '../../../engine/layout';
import { ALL_SUBCELLS, Words } from '../common/words';

/** Adds to a mask entry what the blocked subcells of one cell rule out. `entries` are that cell's, if it has any. */
export function withObstacles(ruledOut: v128, entries: Words, subcells: u64): v128 {
  if (!changetype<usize>(entries)) return ruledOut;
  const whole = entries.four(MASK_WORDS * WHOLE_CELL);
  if (subcells === ALL_SUBCELLS || !v128.any_true(v128.andnot(whole, ruledOut))) return v128.or(ruledOut, whole);
  for (let bits = subcells; bits; bits &= bits - 1)
    ruledOut = v128.or(ruledOut, entries.four(MASK_WORDS * <i32>ctz(bits)));
  return ruledOut;
}
