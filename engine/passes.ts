// The build's kernels on the GPU. fallback-cpu/backend.ts runs the same stages on the CPU.
// The last stage, `confirm`, runs only if these leave a doubt, so gpu-backend.ts submits it by itself.
import type { Batch } from './contract.ts';
import { forEachPart, type Pass, type TriangleChunk } from './pass.ts';
import { clearancesPasses } from './stages/clearances.ts';
import { distancePasses } from './stages/distance.ts';
import { edgesPasses } from './stages/edges.ts';
import { footprintPasses } from './stages/footprint.ts';
import { headroomPasses } from './stages/headroom.ts';
import { holePasses } from './stages/holes.ts';
import { markingsPasses } from './stages/markings.ts';
import { mendPasses } from './stages/mend.ts';
import { prismGroundPasses, prismPasses } from './stages/prisms.ts';
import { refinePasses } from './stages/refine.ts';
import { spansPasses } from './stages/spans.ts';
import { splitPasses } from './stages/split.ts';
import { tiltPasses } from './stages/tilt.ts';
import { voxelizePasses } from './stages/voxelize.ts';

export type Chunks = Record<'triangles' | 'prisms' | 'markings', TriangleChunk[]>;

export function passesOf(batch: Batch, { triangles, prisms, markings }: Chunks): Pass[] {
  const { window, kernelSettings, footprint } = batch;
  const columns = window.columnsX * window.columnsY;
  return [
    ...voxelizePasses(triangles),
    ...prismGroundPasses(prisms),
    ...mendPasses(columns, window.columnWords, kernelSettings),
    ...spansPasses(columns),
    ...headroomPasses(triangles, footprint),
    ...edgesPasses(triangles, kernelSettings),
    ...prismPasses(prisms, footprint),
    ...holePasses(kernelSettings),
    ...forEachPart(footprint, () => markingsPasses(markings)),
    ...clearancesPasses(triangles, batch),
    ...distancePasses(footprint),
    ...footprintPasses(footprint),
    ...tiltPasses(footprint),
    ...refinePasses(footprint),
    ...splitPasses(footprint),
  ];
}
