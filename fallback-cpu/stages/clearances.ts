import { bandAround } from '../../engine/contract.ts';
import { BAND, packStruct } from '../../engine/params.ts';
import type { WasmInstance } from '../wasm-instance.ts';
import type { Edges } from './edges.ts';
import { type Headroom, layersFor } from './headroom.ts';
import type { Spans } from './spans.ts';
import type { Inputs } from './upload.ts';

/** Finds the room that each part of a rigid body has to rise and sink, and the ground that its wheels stand on. */
export function measureClearances(wasm: WasmInstance, inputs: Inputs, ground: Spans & Headroom & Edges): void {
  if (!inputs.wheels.words) return;
  const { footprint, kernelSettings } = inputs.batch;
  ground.parts.forEach((part, i) => {
    const args = { ...inputs, ...ground, ...part };
    const around = wasm.copyIn(packStruct(BAND, bandAround(footprint.parts[i].band, kernelSettings)));
    wasm.kernels.measureClearances({ ...args, around, ...layersFor(wasm, inputs, ground) });
    wasm.kernels.measureGround({ ...args, baseBlocked: ground.blocked });
  });
}
