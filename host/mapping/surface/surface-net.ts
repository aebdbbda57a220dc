// Meshes a distance field as a naive surface net: a vertex in each voxel that the surface crosses, and a quad around each
// edge that it crosses. Lengths here are in voxels.
import { IntegerList } from '../../base/arrays.ts';
import { distanceAt } from './distance-field.ts';
import { NO_VOXEL, VoxelGrid } from './voxel-grid.ts';

export interface SurfaceNet {
  /** The voxels that the surface crosses, numbered as their vertices are. */
  voxels: VoxelGrid;
  positions: Float64Array;
  indices: Int32Array;
}

/** A voxel's values: the sum of the places where its edges are crossed, and their number. */
const CROSSINGS = 3;
const VERTEX = 4;

/** For an edge along each axis: its direction, and the voxels around it, counter-clockwise from its far end. */
// prettier-ignore
const EDGES = [
  { along: [1, 0, 0], around: [[0, -1, -1], [0, 0, -1], [0, 0, 0], [0, -1, 0]] },
  { along: [0, 1, 0], around: [[-1, 0, -1], [-1, 0, 0], [0, 0, 0], [0, 0, -1]] },
  { along: [0, 0, 1], around: [[-1, -1, 0], [0, -1, 0], [0, 0, 0], [-1, 0, 0]] },
];

export function surfaceNetOf(field: VoxelGrid): SurfaceNet {
  const voxels = new VoxelGrid(VERTEX);
  const indices = new IntegerList();
  field.forEach((corner, x, y, z) => {
    const here = distanceAt(field, corner);
    for (const { along, around } of EDGES) {
      const next = field.find(x + along[0], y + along[1], z + along[2]);
      if (next === NO_VOXEL || here < 0 === distanceAt(field, next) < 0) continue;
      const share = here / (here - distanceAt(field, next));
      const quad = around.map(([i, j, k]) => voxels.add(x + i, y + j, z + k));
      for (const vertex of quad) {
        for (let axis = 0; axis < 3; axis++)
          voxels.values[VERTEX * vertex + axis] += field.coordinates[3 * corner + axis] + share * along[axis];
        voxels.values[VERTEX * vertex + CROSSINGS]++;
      }
      const [a, b, c, d] = here < 0 ? quad : quad.reverse();
      for (const vertex of [a, b, c, a, c, d]) indices.push(vertex);
    }
  });
  const positions = new Float64Array(3 * voxels.count).map((_, i) => {
    const at = VERTEX * Math.floor(i / 3);
    return voxels.values[at + (i % 3)] / voxels.values[at + CROSSINGS];
  });
  return { voxels, positions, indices: indices.values };
}
