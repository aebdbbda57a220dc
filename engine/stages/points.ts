import type { Pass } from '../pass.ts';
import type { PointBatch } from '../point-contract.ts';
import { POINT_WORDS } from '../point-layout.ts';

/** Clusters and samples are of no more use once the ground is found, so their buffers are used again. */
export const REUSED = { roles: 'clusters', obstacles: 'samples' } as const;

/** From sorted points to ground and obstacles. */
export function pointsPasses(batch: PointBatch): Pass[] {
  const columns = batch.columnsX * batch.columnsY;
  const points = batch.points.length / POINT_WORDS;
  return [
    { kernel: 'points/find-clusters', size: columns },
    { kernel: 'points/judge-samples', size: points },
    { kernel: 'points/find-ground', size: columns },
    { kernel: 'points/assign-roles', size: points, bindings: REUSED },
    { kernel: 'points/denoise-obstacles', size: points, bindings: REUSED },
  ];
}
