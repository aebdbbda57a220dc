import { SUBCELLS } from '../../engine/layout.ts';
import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Fits, Ground } from './footprint.ts';
import type { Inputs } from './upload.ts';

export type Patches = WasmBuffers<'pinches' | 'channelsToRefine' | 'patchSlots' | 'patchChannels'>;

/** Finds pinch points, cuts the cells around them into patches, and tests each patch. */
export function refine(wasm: WasmInstance, inputs: Inputs, ground: Ground, fits: Fits): Patches {
  const { footprint, kernelSettings } = inputs.batch;
  const setWords = fits.channels.words;
  const selection = wasm.allocateZeroed({
    pinches: setWords,
    channelsToRefine: setWords,
    patchSlots: ground.spanCount,
  });
  const args = { ...inputs, ...ground, ...fits, ...selection };
  wasm.kernels.findPinches(args);
  const refinedCount = wasm.kernels.selectRefinedSpans(args);

  const { entries, patchChannels } = wasm.allocate({
    entries: SUBCELLS * inputs.walkLength + 1,
    patchChannels: refinedCount * footprint.words * kernelSettings.refinement ** 2,
  });
  wasm.kernels.checkPatches({ ...args, entries, patchChannels });
  return { ...selection, patchChannels };
}
