import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Fits, Ground } from './footprint.ts';
import type { Patches } from './refine.ts';
import type { Inputs } from './upload.ts';

export type Splits = WasmBuffers<'splitChannels' | 'splitSlots' | 'subchannels'>;

/**
 * Finds where the robot is squeezed, splits the channels there into subchannels, and tests each of those in each patch. What
 * still has its slot in an earlier result is not tested again.
 */
export function split(wasm: WasmInstance, inputs: Inputs, fits: Ground & Fits & Patches, earlier?: Splits): Splits {
  const { footprint, kernelSettings } = inputs.batch;
  const { words } = fits.channels;
  const chosen = wasm.allocateZeroed({ splitChannels: words, splitSlots: fits.spanCount });
  if (!footprint.subchannelCount) return { ...chosen, subchannels: wasm.free };

  const args = {
    ...inputs,
    ...fits,
    ...chosen,
    ...wasm.allocate({ servedChannels: words, squeezes: words, nearSqueezes: words }),
  };
  wasm.kernels.findServed(args);
  wasm.kernels.findSqueezes(args);
  wasm.kernels.spreadSqueezes(args);
  const slots = wasm.kernels.selectSplits(args);
  const outputs = wasm.allocate({ subchannels: slots * kernelSettings.refinement ** 2, splitSpans: slots });
  const splitCount = wasm.kernels.listSplitSpans({
    ...args,
    ...outputs,
    earlierChannels: earlier?.splitChannels ?? chosen.splitChannels,
    earlierSlots: earlier?.splitSlots ?? wasm.allocateZeroed({ none: fits.spanCount }).none,
    earlierSubchannels: earlier?.subchannels ?? outputs.subchannels,
  });
  for (const part of fits.parts)
    wasm.kernels.checkSubchannels({ ...args, ...part, ...outputs, splitCount, free: wasm.free });
  return { ...chosen, subchannels: outputs.subchannels };
}
