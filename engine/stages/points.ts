import type { Pass } from '../pass.ts';
import type { PointBatch } from '../point-contract.ts';
import { POINT_WORDS } from '../point-layout.ts';

/** Clusters and samples are of no more use once the ground is found, so their buffers are used again. */
export const REUSED = { roles: 'clusters', obstacles: 'samples' } as const;

/** These kernels visit the clusters or the points of about a hundred columns, on each of several storeys. */
const POINT_STEPS = 1 << 12;

/** From sorted points to ground and obstacles. */
export function pointsPasses(batch: PointBatch): Pass[] {
  const columns = batch.columnsX * batch.columnsY;
  const points = batch.points.length / POINT_WORDS;
  const passes = [
    { kernel: 'points/find-clusters', size: columns },
    { kernel: 'points/judge-samples', size: points },
    { kernel: 'points/find-ground', size: columns },
    { kernel: 'points/assign-roles', size: points, bindings: REUSED },
    { kernel: 'points/denoise-obstacles', size: points, bindings: REUSED },
  ];
  return passes.map((pass) => ({ ...pass, steps: POINT_STEPS }));
}
