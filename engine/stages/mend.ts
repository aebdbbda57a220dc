import type { KernelSettings } from '../contract.ts';
import type { Pass } from '../pass.ts';

/** Repairs the ground. The kernels alternate between two occupancy buffers. */
export function mendPasses(
  columns: number,
  columnWords: number,
  { bridgeCells, overhangCells }: KernelSettings,
): Pass[] {
  const voxels = 32 * columnWords;
  const toSpare = { before: 'occupancy', after: 'spareOccupancy' } as const;
  const fromSpare = { before: 'spareOccupancy', after: 'occupancy' } as const;
  return [
    { kernel: 'mend/merge-surfaces', size: columns, steps: voxels, bindings: fromSpare },
    { kernel: 'mend/bridge-gaps', size: columns, steps: voxels * (1 + bridgeCells ** 2), bindings: toSpare },
    { kernel: 'mend/extend-ground', size: columns, steps: voxels * (2 * overhangCells + 1) ** 2, bindings: fromSpare },
  ];
}
