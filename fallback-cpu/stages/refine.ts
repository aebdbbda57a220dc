import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Fits, Ground } from './footprint.ts';
import type { Inputs } from './upload.ts';

export type Patches = WasmBuffers<'pinches' | 'tightChannels' | 'channelsToRefine' | 'patchSlots' | 'patchChannels'>;

/** Finds pinch points, cuts the cells around them into patches, and tests each patch. */
export function refine(wasm: WasmInstance, inputs: Inputs, fits: Ground & Fits): Patches {
  const { words } = fits.channels;
  const none = wasm.allocateZeroed({
    pinches: words,
    tightChannels: words,
    channelsToRefine: words,
    patchSlots: fits.spanCount,
    patchChannels: 0,
  });
  return refineFurther(wasm, inputs, fits, none);
}

/** Adds the undecided spans' patches to those that there are. */
export function refineFurther(wasm: WasmInstance, inputs: Inputs, fits: Ground & Fits, patches: Patches): Patches {
  const { footprint, kernelSettings } = inputs.batch;
  const slotWords = footprint.words * kernelSettings.refinement ** 2;
  const args = { ...inputs, ...fits, ...patches };
  wasm.kernels.findPinches(args);
  const slots = wasm.kernels.selectRefinedSpans({ ...args, takenSlots: patches.patchChannels.words / slotWords });

  const { patchChannels } = wasm.allocate({ patchChannels: slots * slotWords });
  wasm.view(patchChannels).set(wasm.view(patches.patchChannels));
  for (const part of fits.parts) wasm.kernels.checkPatches({ ...args, ...part, patchChannels, free: wasm.free });
  return { ...patches, patchChannels };
}
