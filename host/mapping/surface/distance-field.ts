// A truncated signed distance field, sampled at the low corners of voxels. Lengths here are in voxels.
import { MEAN, normalOf, SURFEL, WEIGHT } from './surfels.ts';
import { VoxelGrid } from './voxel-grid.ts';

/** A corner's values: the weighted sum of its distances, and the sum of their weights. */
const SUM = 0;
const TOTAL_WEIGHT = 1;
const CORNER = 2;

/** A surfel's weight falls to zero this far from its plane, and this far from it within the plane. */
const TRUNCATION = 2;
const SPREAD = 1.25;

/** The distances are from the surfels' planes. Along the sensor's rays, they would be far too long on a floor. */
export function distanceFieldOf(surfels: VoxelGrid): VoxelGrid {
  const field = new VoxelGrid(CORNER);
  const { values } = surfels;
  surfels.forEach((surfel, x, y, z) => {
    const normal = normalOf(surfels, surfel);
    if (!normal) return;
    const at = SURFEL * surfel;
    for (let k = -1; k <= 2; k++) {
      for (let j = -1; j <= 2; j++) {
        for (let i = -1; i <= 2; i++) {
          const dx = i - values[at + MEAN];
          const dy = j - values[at + MEAN + 1];
          const dz = k - values[at + MEAN + 2];
          const distance = normal[0] * dx + normal[1] * dy + normal[2] * dz;
          const withinPlane = SPREAD * SPREAD - (dx * dx + dy * dy + dz * dz - distance * distance);
          const acrossPlane = TRUNCATION - Math.abs(distance);
          if (withinPlane <= 0 || acrossPlane <= 0) continue;
          const weight = values[at + WEIGHT] * withinPlane * acrossPlane;
          const corner = CORNER * field.add(x + i, y + j, z + k);
          field.values[corner + SUM] += weight * distance;
          field.values[corner + TOTAL_WEIGHT] += weight;
        }
      }
    }
  });
  return field;
}

/** Negative behind the surface. */
export function distanceAt({ values }: VoxelGrid, corner: number): number {
  return values[CORNER * corner + SUM] / values[CORNER * corner + TOTAL_WEIGHT];
}
