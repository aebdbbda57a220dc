import type { WasmInstance } from '../wasm-instance.ts';
import type { Fits, Ground } from './footprint.ts';
import type { Inputs } from './upload.ts';

/** Drops the channels in which the robot leans too much. */
export function checkTilts(wasm: WasmInstance, inputs: Inputs, fits: Ground & Fits): void {
  checkChassis(wasm, inputs, fits);
  if (!inputs.tiltWeights.words) return;
  const { walkLength } = inputs;
  const args = {
    ...inputs,
    ...fits,
    ...wasm.allocateZeroed({ tilted: fits.spanCount }),
    ...wasm.allocate({ visited: walkLength, rises: 2 * walkLength, leverages: walkLength }),
  };
  wasm.kernels.findTiltedSpans({ ...args, free: wasm.free });
  wasm.kernels.checkTilts(args);
}

/** Sets a rigid body down on its wheels, and tests each of its parts so. */
export function checkChassis(wasm: WasmInstance, inputs: Inputs, fits: Ground & Fits): void {
  if (!inputs.wheels.words) return;
  for (const part of fits.parts) wasm.kernels.checkChassis({ ...inputs, ...fits, ...part, free: wasm.free });
}
