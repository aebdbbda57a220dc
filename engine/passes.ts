// The build's kernels on the GPU. fallback-cpu/backend.ts runs the same stages on the CPU.
import type { Batch } from './contract.ts';
import type { Pass, TriangleChunk } from './pass.ts';
import { distancePasses } from './stages/distance.ts';
import { edgesPasses } from './stages/edges.ts';
import { footprintPasses } from './stages/footprint.ts';
import { headroomPasses } from './stages/headroom.ts';
import { markingsPasses } from './stages/markings.ts';
import { mendPasses } from './stages/mend.ts';
import { refinePasses } from './stages/refine.ts';
import { spansPasses } from './stages/spans.ts';
import { tiltPasses } from './stages/tilt.ts';
import { voxelizePasses } from './stages/voxelize.ts';

export type Chunks = Record<'triangles' | 'markings', TriangleChunk[]>;

export function passesOf({ window, kernelSettings, footprint }: Batch, { triangles, markings }: Chunks): Pass[] {
  const columns = window.columnsX * window.columnsY;
  return [
    ...voxelizePasses(triangles),
    ...mendPasses(columns, window.columnWords, kernelSettings),
    ...spansPasses(columns),
    ...headroomPasses(triangles),
    ...edgesPasses(triangles, kernelSettings),
    ...markingsPasses(markings),
    ...distancePasses(),
    ...footprintPasses(footprint),
    ...tiltPasses(footprint),
    ...refinePasses(footprint),
  ];
}
