import { MARKING_WORDS } from '../../engine/layout.ts';
import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Edges } from './edges.ts';
import type { Headroom } from './headroom.ts';
import type { Spans } from './spans.ts';
import type { Inputs } from './upload.ts';

export type Speeds = WasmBuffers<'speedLosses'>;

/** Blocks the ground that zones and labels forbid, and finds how much they slow the rest. */
export function applyMarkings(wasm: WasmInstance, inputs: Inputs, ground: Spans & Headroom & Edges): Speeds {
  const markingCount = inputs.markings.words / MARKING_WORDS;
  const speeds = wasm.allocateZeroed({ speedLosses: markingCount && ground.spanCount });
  for (const part of ground.parts)
    wasm.kernels.applyMarkings({ ...inputs, ...ground, ...part, ...speeds, markingCount });
  return speeds;
}
