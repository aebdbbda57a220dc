import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Fits, Ground } from './footprint.ts';
import type { Inputs } from './upload.ts';

export type Tilts = WasmBuffers<'tilted'>;

/** Drops the channels in which the ground under the footprint leans too much. */
export function checkTilts(wasm: WasmInstance, inputs: Inputs, ground: Ground, fits: Fits): Tilts {
  const { tilted } = wasm.allocateZeroed({ tilted: ground.spanCount });
  if (!inputs.tiltWeights.words) return { tilted };
  const args = {
    ...inputs,
    ...ground,
    ...fits,
    tilted,
    ...wasm.allocate({ rises: 2 * inputs.walkLength, leverages: inputs.walkLength }),
  };
  wasm.kernels.findTiltedSpans({ ...args, free: wasm.free });
  wasm.kernels.checkTilts(args);
  return { tilted };
}
