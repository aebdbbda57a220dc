import type { KernelSettings } from '../contract.ts';
import { SPANS, UNEVEN_SPANS } from '../counters.ts';
import { SUBCELL, TRIANGLE_EXTENT } from '../layout.ts';
import { type Pass, passesOverPairs, SIZE_DISPATCHES, type TriangleChunk } from '../pass.ts';

/** Along the three edges of the longest triangle. */
const EDGE_SAMPLES = (3 * 4 * TRIANGLE_EXTENT) / SUBCELL;

/** Finds, to the subcell, where triangles give ground, and where it has a step that is too high. */
export function edgesPasses(chunks: TriangleChunk[], { climb, fineStep, lift }: KernelSettings): Pass[] {
  const raise = ({ buffer, count }: TriangleChunk): Pass => ({
    kernel: 'edges/raise-along-edges',
    size: count,
    steps: EDGE_SAMPLES,
    bindings: { triangles: buffer },
  });
  const findingSteps = [
    { kernel: 'edges/find-uneven-spans', size: { counter: SPANS } },
    SIZE_DISPATCHES,
    { kernel: 'edges/find-steps', size: { counter: UNEVEN_SPANS } },
  ];
  return [
    ...passesOverPairs('edges/cover-subcells', { bottom: -climb, top: climb, isBase: 0 }, chunks),
    SIZE_DISPATCHES,
    ...(fineStep || lift ? chunks.map(raise) : []),
    ...(fineStep ? findingSteps : []),
  ];
}
