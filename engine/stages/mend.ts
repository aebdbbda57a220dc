import type { Pass } from '../pass.ts';

/** Repairs the ground. The kernels alternate between two occupancy buffers. */
export function mendPasses(columns: number): Pass[] {
  const toSpare = { before: 'occupancy', after: 'spareOccupancy' } as const;
  const fromSpare = { before: 'spareOccupancy', after: 'occupancy' } as const;
  return [
    { kernel: 'mend/merge-surfaces', size: columns, bindings: fromSpare },
    { kernel: 'mend/bridge-gaps', size: columns, bindings: toSpare },
    { kernel: 'mend/extend-ground', size: columns, bindings: fromSpare },
  ];
}
