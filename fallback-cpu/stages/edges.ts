import { SUBCELLS } from '../../engine/layout.ts';
import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import { type Headroom, layersFor } from './headroom.ts';
import type { Spans } from './spans.ts';
import type { Inputs } from './upload.ts';

export type Edges = WasmBuffers<'covered' | 'subcellHeights' | 'realEdges'>;

/** Finds, to the subcell, where triangles give ground, and where it has a step that is too high. */
export function findEdges(wasm: WasmInstance, inputs: Inputs, ground: Spans & Headroom): Edges {
  const { fineStep, keepsHeights } = inputs.batch.kernelSettings;
  const { spanCount } = ground;
  const outputs = wasm.allocateZeroed({
    covered: 2 * spanCount,
    subcellHeights: keepsHeights ? SUBCELLS * spanCount : 0,
    realEdges: spanCount,
  });
  if (!inputs.triangleCount) return outputs;
  const args = { ...inputs, ...ground, ...outputs };
  const { layers, spare } = layersFor(wasm, inputs, ground);
  wasm.kernels.coverSubcells({ ...args, groundLayers: layers, groundBottoms: spare });
  if (fineStep) {
    const listed = { ...args, ...wasm.allocate({ unevenSpans: spanCount }) };
    wasm.kernels.findSteps({ ...listed, unevenCount: wasm.kernels.findUnevenSpans(listed) });
  }
  return outputs;
}
