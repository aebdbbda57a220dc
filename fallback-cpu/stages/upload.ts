import { type Batch, paramsOf } from '../../engine/contract.ts';
import { PRISM_WORDS, TRIANGLE_WORDS } from '../../engine/layout.ts';
import { packStruct, PARAMS } from '../../engine/params.ts';
import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';

/** A batch in WebAssembly memory, and the sizes from which the stages work out those of their buffers. */
export interface Inputs extends WasmBuffers<
  'params' | 'triangles' | 'prisms' | 'markings' | 'walk' | 'masks' | 'patchMasks' | 'tiltWeights'
> {
  batch: Batch;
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
    masks: wasm.copyIn(footprint.masks),
    patchMasks: wasm.copyIn(footprint.patchMasks),
    tiltWeights: wasm.copyIn(footprint.tiltWeights),
    batch,
    triangleCount: triangles.length / TRIANGLE_WORDS,
    prismCount: batch.prisms.length / PRISM_WORDS,
    columnCount: window.columnsX * window.columnsY,
    walkLength: footprint.walkLength,
  };
}
