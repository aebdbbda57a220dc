import type { WasmInstance } from '../wasm-instance.ts';
import type { Inputs } from './upload.ts';
import type { Voxels } from './voxelize.ts';

/** Repairs the ground. The kernels alternate between two occupancy buffers. */
export function mend(wasm: WasmInstance, { params }: Inputs, { voxels, occupancy: spare }: Voxels): Voxels {
  const { occupancy, rims } = wasm.allocate({ occupancy: spare.words, rims: spare.words + 1 });
  const fromSpare = { params, voxels, before: spare, after: occupancy };
  const toSpare = { params, voxels, before: occupancy, after: spare };
  wasm.kernels.mergeSurfaces(fromSpare);
  wasm.kernels.bridgeGaps(toSpare);
  wasm.kernels.extendGround({ ...fromSpare, rims });
  return { voxels, occupancy };
}
