import { CELL, MARKING_WORDS, TRIANGLE_EXTENT } from '../layout.ts';
import type { Pass } from '../pass.ts';

/** The most rows of cells that one triangle meets. */
const ROWS = TRIANGLE_EXTENT / CELL + 1;

/** Blocks the ground that zones and labels forbid, and finds how much they slow the rest. */
export function markingsPasses(markings: Int32Array): Pass[] {
  const size = (ROWS * markings.length) / MARKING_WORDS;
  return size ? [{ kernel: 'markings/apply-markings', size, constants: { ROWS } }] : [];
}
