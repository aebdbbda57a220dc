import { CLEARANCE_WORDS } from '../../engine/layout.ts';
import type { WasmBuffer, WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Spans } from './spans.ts';
import type { Inputs } from './upload.ts';

/** A part's tables, and what is in its way. The suspects are empty without prisms, and the clearances unless it is rigid. */
export type Part = Inputs['tables'][number] & WasmBuffers<'blocked' | 'suspects' | 'clearances' | 'suspectClearances'>;

export interface Headroom {
  parts: Part[];
  /** The base's. */
  blocked: WasmBuffer;
}

/** Finds the subcells of each span in which something is in the way of each part. */
export function checkHeadroom(wasm: WasmInstance, inputs: Inputs, spans: Spans): Headroom {
  const subcells = 2 * spans.spanCount;
  const records = inputs.wheels.words && CLEARANCE_WORDS * spans.spanCount;
  const parts = inputs.tables.map((tables) => ({
    ...tables,
    ...wasm.allocateZeroed({
      blocked: subcells,
      suspects: inputs.prismCount && subcells,
      clearances: records,
      suspectClearances: inputs.prismCount && records,
    }),
  }));
  for (const part of parts)
    wasm.kernels.checkHeadroom({ ...inputs, ...spans, ...part, ...layersFor(wasm, inputs, spans) });
  return { parts, blocked: parts[0].blocked };
}

/** The working memory of a kernel that looks for triangles in a band. */
export function layersFor(wasm: WasmInstance, inputs: Inputs, spans: Spans): WasmBuffers<'layers' | 'spare'> {
  // Columns are read in squares of 4 × 4, which may reach past the last row.
  return wasm.allocate({
    layers: inputs.columnCount + 4 * inputs.batch.window.columnsX + 4,
    spare: spans.spanCount + 4,
  });
}
