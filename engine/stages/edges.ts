import type { KernelSettings } from '../contract.ts';
import { SPANS, UNEVEN_SPANS } from '../counters.ts';
import { SUBCELL, TRIANGLE_EXTENT } from '../layout.ts';
import { type Pass, passesOverPairs, SIZE_DISPATCHES, type TriangleChunk } from '../pass.ts';

/** Along the three edges of the longest triangle. */
const EDGE_SAMPLES = (3 * 4 * TRIANGLE_EXTENT) / SUBCELL;

/** Finds, to the subcell, where the ground ends or has a step that is too high. */
export function edgesPasses(chunks: TriangleChunk[], { fineStep, gapRounds }: KernelSettings): Pass[] {
  return [
    ...passesOverPairs('edges/cover-subcells', 'ground', chunks),
    SIZE_DISPATCHES,
    ...(fineStep ? stepPasses(chunks) : []),
    ...holePasses(gapRounds),
  ];
}

function stepPasses(chunks: TriangleChunk[]): Pass[] {
  const raise = ({ buffer, count }: TriangleChunk): Pass => ({
    kernel: 'edges/raise-along-edges',
    size: count,
    steps: EDGE_SAMPLES,
    bindings: { triangles: buffer },
  });
  return [
    ...chunks.map(raise),
    { kernel: 'edges/find-uneven-spans', size: { counter: SPANS } },
    SIZE_DISPATCHES,
    { kernel: 'edges/find-steps', size: { counter: UNEVEN_SPANS } },
  ];
}

/** The kernels alternate between two buffers, and end in `holes`. */
function holePasses(gapRounds: number): Pass[] {
  const size = { counter: SPANS };
  const passes: Pass[] = [{ kernel: 'edges/find-holes', size, bindings: { holes: 'spareHoles' } }];
  for (let round = 0; round <= 2 * gapRounds; round++) {
    const bindings: Pass['bindings'] =
      round % 2 ? { before: 'holes', after: 'spareHoles' } : { before: 'spareHoles', after: 'holes' };
    const constants = { IS_GROWING: Number(round > gapRounds) };
    if (round === gapRounds) passes.push({ kernel: 'edges/close-pinholes', size, bindings });
    else passes.push({ kernel: 'edges/reshape-holes', size, bindings, constants });
  }
  return passes;
}
