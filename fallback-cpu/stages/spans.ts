import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Inputs } from './upload.ts';
import type { Voxels } from './voxelize.ts';

export interface Spans extends WasmBuffers<'columnStarts' | 'surfaces' | 'connections' | 'bodyBottoms'> {
  spanCount: number;
}

/** Numbers the surfaces, and connects each to its neighbours. */
export function makeSpans(wasm: WasmInstance, { params, columnCount }: Inputs, voxels: Voxels): Spans {
  const spanCount = wasm.kernels.countSpans({ params, ...voxels });
  const buffers = {
    ...wasm.allocate({ columnStarts: columnCount + 1 }),
    ...wasm.allocateZeroed({ surfaces: spanCount, connections: 4 * spanCount, bodyBottoms: spanCount }),
  };
  wasm.kernels.extractSpans({ params, ...voxels, ...buffers });
  wasm.kernels.connectSpans({ params, ...buffers });
  return { ...buffers, spanCount };
}
