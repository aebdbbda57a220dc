import type { WasmInstance } from '../wasm-instance.ts';
import { measureDistances } from './distance.ts';
import type { Edges } from './edges.ts';
import type { Fits, Ground } from './footprint.ts';
import { findConfirmedHoles, type Holes } from './holes.ts';
import type { Doubts } from './prisms.ts';
import { type Patches, refineFurther } from './refine.ts';
import type { Inputs } from './upload.ts';

/** What the stages have found out about the spans. */
export type Result = Ground & Edges & Doubts & Holes & Fits & Patches;

/** Finds where the robot fits if nothing is assumed. It only takes channels from the first result, so tilt is not tested again. */
export function confirm(wasm: WasmInstance, inputs: Inputs, first: Result): Result {
  const copies = wasm.copies(first, [
    'blocked',
    'channels',
    'possibleChannels',
    'pinches',
    'channelsToRefine',
    'patchSlots',
  ]);
  const obstacles = { ...first, ...copies, holes: findConfirmedHoles(wasm, inputs, first) };
  if (inputs.prismCount) wasm.kernels.addSuspects({ ...inputs, ...obstacles });
  const ground = { ...obstacles, ...measureDistances(wasm, inputs, obstacles) };

  const args = { ...inputs, ...ground, free: wasm.free };
  const undecidedCount = wasm.kernels.reopenNearDoubts({ ...args, assumedBlocked: first.blocked });
  wasm.kernels.checkFootprints({ ...args, undecidedCount });
  const second = { ...ground, undecidedCount };
  return { ...second, ...refineFurther(wasm, inputs, second, second, second) };
}
