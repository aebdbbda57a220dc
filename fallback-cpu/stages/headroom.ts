import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Spans } from './spans.ts';
import type { Inputs } from './upload.ts';

export type Headroom = WasmBuffers<'blocked' | 'bands'>;

/** Finds the subcells of each span in which something is in the way of the robot's body. The kernel describes the buffers. */
export function checkHeadroom(wasm: WasmInstance, inputs: Inputs, spans: Spans): Headroom {
  const { spanCount } = spans;
  const { blocked, bands } = wasm.allocateZeroed({
    blocked: 2 * spanCount,
    // Columns are read in squares of 4 × 4, which may reach past the last row.
    bands: inputs.columnCount + 4 * inputs.batch.window.columnsX + 4,
  });
  wasm.kernels.checkHeadroom({ ...inputs, ...spans, blocked, bands });
  return { blocked, bands };
}
