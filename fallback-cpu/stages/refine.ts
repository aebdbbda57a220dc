import { SUBCELLS } from '../../engine/layout.ts';
import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Fits, Ground } from './footprint.ts';
import type { Inputs } from './upload.ts';

export type Patches = WasmBuffers<'pinches' | 'channelsToRefine' | 'patchSlots' | 'patchChannels'>;

/** Finds pinch points, cuts the cells around them into patches, and tests each patch. */
export function refine(wasm: WasmInstance, inputs: Inputs, ground: Ground, fits: Fits): Patches {
  const { words } = fits.channels;
  const none = wasm.allocateZeroed({
    pinches: words,
    channelsToRefine: words,
    patchSlots: ground.spanCount,
    patchChannels: 0,
  });
  return refineFurther(wasm, inputs, ground, fits, none);
}

/** Adds the undecided spans' patches to those that there are. */
export function refineFurther(
  wasm: WasmInstance,
  inputs: Inputs,
  ground: Ground,
  fits: Fits,
  patches: Patches,
): Patches {
  const { footprint, kernelSettings } = inputs.batch;
  const slotWords = footprint.words * kernelSettings.refinement ** 2;
  const args = { ...inputs, ...ground, ...fits, ...patches };
  wasm.kernels.findPinches(args);
  const slots = wasm.kernels.selectRefinedSpans({ ...args, takenSlots: patches.patchChannels.words / slotWords });

  const { entries, patchChannels } = wasm.allocate({
    entries: SUBCELLS * inputs.walkLength + 1,
    patchChannels: slots * slotWords,
  });
  wasm.view(patchChannels).set(wasm.view(patches.patchChannels));
  wasm.kernels.checkPatches({ ...args, entries, patchChannels });
  return { ...patches, patchChannels };
}
