import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Headroom } from './headroom.ts';
import type { Holes } from './holes.ts';
import type { Spans } from './spans.ts';
import type { Inputs } from './upload.ts';

export type Distances = WasmBuffers<'boundaries' | 'rowDistances' | 'distances'>;

/** Finds each span's distance to the nearest obstacle or edge of the ground. */
export function measureDistances(
  wasm: WasmInstance,
  { params, wheels }: Inputs,
  ground: Spans & Headroom & Holes,
): Distances {
  const { spanCount } = ground;
  const outputs = wasm.allocate({ boundaries: spanCount, rowDistances: spanCount, distances: spanCount });
  const args = { params, ...ground, ...outputs };
  wasm.kernels.markBoundaries(args);
  for (const part of ground.parts.slice(wheels.words ? 0 : 1)) wasm.kernels.markPartBoundaries({ ...args, ...part });
  wasm.kernels.distanceInRows(args);
  wasm.kernels.distanceAcrossRows({ ...args, ...wasm.allocate({ openToNorth: spanCount }) });
  return outputs;
}
