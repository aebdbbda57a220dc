import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Distances } from './distance.ts';
import type { Headroom } from './headroom.ts';
import type { Spans } from './spans.ts';
import type { Inputs } from './upload.ts';

/** All that the footprint walk reads about the ground. */
export type Ground = Spans & Headroom & Distances;

/** The channels of each span. engine/buffer-lengths.ts describes the buffers. */
export type Fits = WasmBuffers<'channels' | 'possibleChannels' | 'openChannels' | 'undecidedSpans'> & {
  undecidedCount: number;
};

/** Finds the channels in which the robot fits on each span. */
export function checkFootprints(wasm: WasmInstance, inputs: Inputs, ground: Ground): Fits {
  const setWords = ground.spanCount * inputs.batch.footprint.words;
  const outputs = wasm.allocate({
    channels: setWords,
    possibleChannels: setWords,
    openChannels: setWords,
    undecidedSpans: ground.spanCount,
  });
  const fits = { ...outputs, undecidedCount: wasm.kernels.decideByDistance({ ...inputs, ...ground, ...outputs }) };
  checkUndecided(wasm, inputs, { ...ground, ...fits });
  return fits;
}

export function checkUndecided(wasm: WasmInstance, inputs: Inputs, fits: Ground & Fits): void {
  for (const part of fits.parts) wasm.kernels.checkFootprints({ ...inputs, ...fits, ...part, free: wasm.free });
}
