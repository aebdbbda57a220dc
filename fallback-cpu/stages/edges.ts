import { SUBCELLS } from '../../engine/layout.ts';
import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Headroom } from './headroom.ts';
import type { Spans } from './spans.ts';
import type { Inputs } from './upload.ts';

export type Edges = WasmBuffers<'covered' | 'subcellHeights' | 'realEdges' | 'holes'>;

/** Finds, to the subcell, where the ground ends or has a step that is too high. */
export function findEdges(wasm: WasmInstance, inputs: Inputs, ground: Spans & Headroom): Edges {
  const { fineStep, keepsHeights, gapRounds } = inputs.batch.kernelSettings;
  const { spanCount } = ground;
  const outputs = wasm.allocateZeroed({
    covered: 2 * spanCount,
    subcellHeights: keepsHeights ? SUBCELLS * spanCount : 0,
    realEdges: spanCount,
    holes: 2 * spanCount,
  });
  const args = { ...inputs, ...ground, ...outputs };
  const working = {
    ...wasm.allocate({ groundBottoms: spanCount + 4 }),
    ...wasm.allocateZeroed({ groundBands: ground.bands.words }),
  };
  wasm.kernels.coverSubcells({ ...args, ...working });
  if (fineStep) {
    const listed = { ...args, ...wasm.allocate({ unevenSpans: spanCount }) };
    wasm.kernels.findSteps({ ...listed, unevenCount: wasm.kernels.findUnevenSpans(listed) });
  }

  // The other kernels alternate between two buffers, and end in `holes`.
  const { spareHoles, holedSpans } = wasm.allocate({ spareHoles: 2 * spanCount, holedSpans: spanCount });
  const inRound = (round: number) =>
    round % 2 ? { before: outputs.holes, after: spareHoles } : { before: spareHoles, after: outputs.holes };
  const holed = { ...args, holedSpans, holedCount: wasm.kernels.findHoles({ ...args, holes: spareHoles, holedSpans }) };
  for (let round = 0; round <= 2 * gapRounds; round++) {
    if (round === gapRounds) wasm.kernels.closePinholes({ ...holed, ...inRound(round) });
    else wasm.kernels.reshapeHoles({ ...holed, ...inRound(round), isGrowing: Number(round > gapRounds) });
  }
  return outputs;
}
