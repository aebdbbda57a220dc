import { type Batch, paramsOf, type PartTable } from '../../engine/contract.ts';
import { PRISM_WORDS, TRIANGLE_WORDS } from '../../engine/layout.ts';
import { BAND, packStruct, PARAMS } from '../../engine/params.ts';
import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';

/** A batch in WebAssembly memory, and the sizes from which the stages work out those of their buffers. */
export interface Inputs extends WasmBuffers<
  'params' | 'triangles' | 'prisms' | 'markings' | 'walk' | 'tiltWeights' | 'wheels'
> {
  batch: Batch;
  tables: WasmBuffers<keyof PartTable>[];
  triangleCount: number;
  prismCount: number;
  columnCount: number;
  walkLength: number;
}

/** Frees the last batch's buffers, and copies this one in. */
export function upload(wasm: WasmInstance, batch: Batch): Inputs {
  const { window, footprint, triangles } = batch;
  wasm.reset();
  return {
    params: wasm.copyIn(packStruct(PARAMS, paramsOf(batch))),
    triangles: wasm.copyIn(triangles),
    prisms: wasm.copyIn(batch.prisms),
    markings: wasm.copyIn(batch.markings),
    walk: wasm.copyIn(footprint.walk),
    tiltWeights: wasm.copyIn(footprint.tiltWeights),
    wheels: wasm.copyIn(footprint.wheels),
    tables: footprint.parts.map(({ band, masks, patchMasks }) => ({
      band: wasm.copyIn(packStruct(BAND, band)),
      masks: wasm.copyIn(masks),
      patchMasks: wasm.copyIn(patchMasks),
    })),
    batch,
    triangleCount: triangles.length / TRIANGLE_WORDS,
    prismCount: batch.prisms.length / PRISM_WORDS,
    columnCount: window.columnsX * window.columnsY,
    walkLength: footprint.walkLength,
  };
}
