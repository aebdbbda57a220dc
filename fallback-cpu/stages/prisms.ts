import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Edges } from './edges.ts';
import type { Headroom } from './headroom.ts';
import type { Spans } from './spans.ts';
import type { Inputs } from './upload.ts';

/** It is empty for a batch without prisms. */
export type Doubts = WasmBuffers<'assumed'>;

/** Marks the subcells that prisms block and cover. Blocking comes first, since it reads what the triangles alone cover. */
export function applyPrisms(wasm: WasmInstance, inputs: Inputs, ground: Spans & Headroom & Edges): Doubts {
  const doubts = wasm.allocateZeroed({ assumed: inputs.prismCount && 2 * ground.spanCount });
  const args = { ...inputs, ...ground, ...doubts };
  for (const part of ground.parts) {
    wasm.kernels.blockWithPrisms({ ...args, ...part });
    if (inputs.wheels.words) wasm.kernels.measurePrismClearances({ ...args, ...part });
  }
  wasm.kernels.coverWithPrisms(args);
  return doubts;
}
