import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Inputs } from './upload.ts';

export type Voxels = WasmBuffers<'voxels' | 'occupancy'>;

/** Puts a surface in each voxel that a walkable triangle passes through, or that has the top of a prism of ground. */
export function voxelize(wasm: WasmInstance, inputs: Inputs): Voxels {
  const occupancyWords = inputs.columnCount * inputs.batch.window.columnWords;
  const { voxels } = wasm.allocate({ voxels: 32 * occupancyWords });
  const { occupancy } = wasm.allocateZeroed({ occupancy: occupancyWords });
  wasm.kernels.voxelize({ ...inputs, voxels, occupancy });
  wasm.kernels.voxelizePrisms({ ...inputs, voxels, occupancy });
  return { voxels, occupancy };
}
