import { SUBCELLS } from '../layout.ts';
import { type Pass, TRIANGLE_ROWS, type TriangleChunk } from '../pass.ts';

/** Blocks the ground that zones and labels forbid, and finds how much they slow the rest. */
export function markingsPasses(chunks: TriangleChunk[]): Pass[] {
  return chunks.map(({ buffer, count }) => ({
    kernel: 'markings/apply-markings',
    size: TRIANGLE_ROWS * count,
    steps: TRIANGLE_ROWS * SUBCELLS,
    bindings: { markings: buffer },
    constants: { ROWS: TRIANGLE_ROWS },
  }));
}
