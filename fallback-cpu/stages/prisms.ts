import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Edges } from './edges.ts';
import type { Headroom } from './headroom.ts';
import type { Spans } from './spans.ts';
import type { Inputs } from './upload.ts';

/** Both are empty for a batch without prisms. */
export type Doubts = WasmBuffers<'assumed' | 'suspects'>;

/** Marks the subcells that prisms block and cover. Blocking comes first, since it reads what the triangles alone cover. */
export function applyPrisms(wasm: WasmInstance, inputs: Inputs, ground: Spans & Headroom & Edges): Doubts {
  const words = inputs.prismCount && 2 * ground.spanCount;
  const doubts = wasm.allocateZeroed({ assumed: words, suspects: words });
  const args = { ...inputs, ...ground, ...doubts };
  wasm.kernels.blockWithPrisms(args);
  wasm.kernels.coverWithPrisms(args);
  return doubts;
}
