import type { WasmBuffer, WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Edges } from './edges.ts';
import type { Headroom } from './headroom.ts';
import type { Doubts } from './prisms.ts';
import type { Spans } from './spans.ts';
import type { Inputs } from './upload.ts';

type Gaps = WasmBuffers<'gaps' | 'confirmedGaps' | 'holedSpans'> & { holedCount: number };
export type Holes = Gaps & { holes: WasmBuffer; hasPinholes: boolean };

/** Finds the holes that the robot cannot bridge. */
export function findHoles(wasm: WasmInstance, inputs: Inputs, ground: Spans & Headroom & Edges & Doubts): Holes {
  const { spanCount, covered } = ground;
  const { gaps, holedSpans } = wasm.allocate({ gaps: 2 * spanCount, holedSpans: spanCount });
  // Without prisms, all ground is the triangles', and the two kinds of gap are one.
  const assumed = inputs.prismCount ? ground.assumed : covered;
  const { confirmedGaps } = inputs.prismCount ? wasm.allocate({ confirmedGaps: gaps.words }) : { confirmedGaps: gaps };
  const buffers = { gaps, confirmedGaps, holedSpans };
  const found = { ...buffers, holedCount: wasm.kernels.findGaps({ ...inputs, ...ground, ...buffers, assumed }) };
  return { ...found, ...keepWide(wasm, inputs, { ...ground, ...found }, 'close pinholes') };
}

/** The same without the assumed ground, and with the pinholes left open. */
export function findConfirmedHoles(wasm: WasmInstance, inputs: Inputs, ground: Spans & Edges & Gaps): WasmBuffer {
  return keepWide(wasm, inputs, { ...ground, gaps: ground.confirmedGaps }).holes;
}

/** Shrinks the gaps and grows them again. The kernels alternate between two buffers. */
function keepWide(
  wasm: WasmInstance,
  { params, batch }: Inputs,
  ground: Spans & Edges & Gaps,
  between?: 'close pinholes',
): Pick<Holes, 'holes' | 'hasPinholes'> {
  const { gapRounds } = batch.kernelSettings;
  const { first, second } = wasm.allocateZeroed({ first: ground.gaps.words, second: ground.gaps.words });
  let holes = ground.gaps;
  const nextRound = () => {
    const before = holes;
    holes = before === first ? second : first;
    return { ...ground, params, before, after: holes };
  };
  for (let round = 0; round < gapRounds; round++) wasm.kernels.reshapeHoles({ ...nextRound(), isGrowing: 0 });
  const hasPinholes = between !== undefined && wasm.kernels.closePinholes(nextRound()) > 0;
  for (let round = 0; round < gapRounds; round++) wasm.kernels.reshapeHoles({ ...nextRound(), isGrowing: 1 });
  return { holes, hasPinholes };
}
