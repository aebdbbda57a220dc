import type { WasmInstance } from '../wasm-instance.ts';
import { measureDistances } from './distance.ts';
import type { Edges } from './edges.ts';
import { checkUndecided, type Fits, type Ground } from './footprint.ts';
import { findConfirmedHoles, type Holes } from './holes.ts';
import type { Doubts } from './prisms.ts';
import { type Patches, refineFurther } from './refine.ts';
import { split, type Splits } from './split.ts';
import { checkChassis } from './tilt.ts';
import type { Inputs } from './upload.ts';

/** What the stages have found out about the spans. */
export type Result = Ground & Edges & Doubts & Holes & Fits & Patches & Splits;

/** Finds where the robot fits if nothing is assumed. It only takes channels from the first result, so a soft body's tilt is not tested again. */
export function confirm(wasm: WasmInstance, inputs: Inputs, first: Result): Result {
  const sets = [
    'channels',
    'possibleChannels',
    'openChannels',
    'pinches',
    'tightChannels',
    'channelsToRefine',
  ] as const;
  const parts = first.parts.map((part) => ({ ...part, ...wasm.copies(part, ['blocked', 'clearances']) }));
  const copies = { ...wasm.copies(first, [...sets, 'patchSlots', 'splitSlots']), parts, blocked: parts[0].blocked };
  const obstacles = { ...first, ...copies, holes: findConfirmedHoles(wasm, inputs, first) };
  if (inputs.prismCount) for (const part of parts) wasm.kernels.addSuspects({ ...inputs, ...part });
  const ground = { ...obstacles, ...measureDistances(wasm, inputs, obstacles) };

  const isAllInBase = Number(!inputs.prismCount || (parts.length === 1 && !inputs.wheels.words));
  const args = { ...inputs, ...ground, isAllInBase, assumedBlocked: first.blocked, free: wasm.free };
  const fits = { ...ground, undecidedCount: wasm.kernels.reopenNearDoubts(args) };
  checkUndecided(wasm, inputs, fits);
  checkChassis(wasm, inputs, fits);
  const refined = { ...fits, ...refineFurther(wasm, inputs, fits, fits) };
  return { ...refined, ...split(wasm, inputs, refined, refined) };
}
