import type { WasmBuffer, WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Edges } from './edges.ts';
import type { Headroom } from './headroom.ts';
import type { Doubts } from './prisms.ts';
import type { Spans } from './spans.ts';
import type { Inputs } from './upload.ts';

type Gaps = WasmBuffers<'gaps' | 'confirmedGaps' | 'holedSpans'> & { holedCount: number };
export type Holes = Gaps & WasmBuffers<'shrunk' | 'holes'> & { hasPinholes: boolean };

/** Finds the holes that the robot cannot bridge. */
export function findHoles(wasm: WasmInstance, inputs: Inputs, ground: Spans & Headroom & Edges & Doubts): Holes {
  const { spanCount, covered } = ground;
  const { gaps, holedSpans } = wasm.allocate({ gaps: 2 * spanCount, holedSpans: spanCount });
  // Without prisms, all ground is the triangles', and the two kinds of gap are one.
  const assumed = inputs.prismCount ? ground.assumed : covered;
  const { confirmedGaps } = inputs.prismCount ? wasm.allocate({ confirmedGaps: gaps.words }) : { confirmedGaps: gaps };
  const buffers = { gaps, confirmedGaps, holedSpans };
  const found = { ...buffers, holedCount: wasm.kernels.findGaps({ ...inputs, ...ground, ...buffers, assumed }) };
  const shrunk = reshaped(wasm, inputs, { ...ground, ...found }, gaps, 'shrink');
  const { after } = wasm.allocateZeroed({ after: gaps.words });
  const hasPinholes = wasm.kernels.closePinholes({ ...ground, ...found, before: shrunk, after }) > 0;
  return { ...found, shrunk, hasPinholes, holes: reshaped(wasm, inputs, { ...ground, ...found }, after, 'grow') };
}

/** The same without the assumed ground, and with the pinholes left open. */
export function findConfirmedHoles(wasm: WasmInstance, inputs: Inputs, first: Spans & Holes): WasmBuffer {
  const ground = { ...first, gaps: first.confirmedGaps };
  const shrunk = inputs.prismCount ? reshaped(wasm, inputs, ground, ground.gaps, 'shrink') : first.shrunk;
  return reshaped(wasm, inputs, ground, shrunk, 'grow');
}

function reshaped(
  wasm: WasmInstance,
  { params, batch }: Inputs,
  ground: Spans & Gaps,
  holes: WasmBuffer,
  way: 'shrink' | 'grow',
): WasmBuffer {
  for (let round = 0; round < batch.kernelSettings.gapRounds; round++) {
    const { after } = wasm.allocateZeroed({ after: holes.words });
    wasm.kernels.reshapeHoles({ ...ground, params, before: holes, after, isGrowing: Number(way === 'grow') });
    holes = after;
  }
  return holes;
}
