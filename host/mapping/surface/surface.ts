// Triangles through a scene's points, for people to look at and to export. Navmeshes are built from the points themselves.
import type { CheckedCloud } from '../../base/cloud.ts';
import { type Given, resolve, resolveOptions } from '../../base/declarations.ts';
import { joinLabels, type Labels } from '../../base/label-ids.ts';
import { checkScene, labelsOf, type Scene, soupOf, withCheckedCloud } from '../../base/scene.ts';
import { SURFACE_OPTIONS } from '../voxel-size.ts';
import { distanceFieldOf } from './distance-field.ts';
import { surfaceNetOf } from './surface-net.ts';
import { MEAN, SURFEL, surfelsOf, voxelSizeFor } from './surfels.ts';
import { NO_VOXEL, type VoxelGrid } from './voxel-grid.ts';

/** The default `voxelSize` is the cloud's, or else the finest that closes the surface. */
export type SurfaceOptions = Given<typeof SURFACE_OPTIONS>;

/** A scene of triangles alone. */
export interface Surface {
  positions: Float64Array;
  indices: Uint32Array;
  labels?: Labels;
}

/** A speck's corners from its surfel, in metres. It faces down, so that no build takes it for ground. */
const SPECK = [0.02, 0, 0, -0.01, -0.02, 0, -0.01, 0.02, 0];

/** The scene's own triangles with their labels, and then triangles through its points. */
export function surfaceOf(scene: Scene, options: SurfaceOptions = {}): Surface {
  checkScene(scene);
  const { cloud } = withCheckedCloud(scene);
  const given =
    resolveOptions('bad-setting', SURFACE_OPTIONS, options).voxelSize ??
    resolve('bad-setting', SURFACE_OPTIONS, cloud ?? {}).voxelSize;
  return join([scene, ...(cloud ? trianglesThrough(cloud, given ?? voxelSizeFor(cloud)) : [])]);
}

function trianglesThrough(cloud: CheckedCloud, voxelSize: number): Scene[] {
  const surfels = surfelsOf(cloud, voxelSize);
  const { voxels, positions, indices } = surfaceNetOf(distanceFieldOf(surfels));
  return [{ positions: positions.map((value) => value * voxelSize), indices }, specksOf(surfels, voxels, voxelSize)];
}

/** Poles, wires and leaves are too thin for the field. Each surfel that the surface misses becomes a small triangle. */
function specksOf(surfels: VoxelGrid, crossed: VoxelGrid, voxelSize: number): Scene {
  const missed: number[] = [];
  const meanOf = (surfel: number, axis: number) => surfels.values[SURFEL * surfel + MEAN + axis];
  surfels.forEach((surfel, x, y, z) => {
    const isCrossed = (i: number, j: number, k: number) => crossed.find(x + i, y + j, z + k) !== NO_VOXEL;
    const nearer = (axis: number) => (meanOf(surfel, axis) < 0.5 ? -1 : 1);
    if (isCrossed(0, 0, 0) || isCrossed(nearer(0), 0, 0) || isCrossed(0, nearer(1), 0) || isCrossed(0, 0, nearer(2)))
      return;
    missed.push(surfel);
  });
  const corners = new Float64Array(SPECK.length * missed.length).map((_, i) => {
    const surfel = missed[Math.floor(i / SPECK.length)];
    return (surfels.coordinates[3 * surfel + (i % 3)] + meanOf(surfel, i % 3)) * voxelSize + SPECK[i % SPECK.length];
  });
  return soupOf(corners);
}

function join(parts: Scene[]): Surface {
  const total = (key: 'positions' | 'indices') => parts.reduce((sum, part) => sum + part[key].length, 0);
  const joined = { positions: new Float64Array(total('positions')), indices: new Uint32Array(total('indices')) };
  let vertices = 0;
  let corners = 0;
  for (const { positions, indices } of parts) {
    joined.positions.set(positions, 3 * vertices);
    for (let i = 0; i < indices.length; i++) joined.indices[corners++] = vertices + indices[i];
    vertices += positions.length / 3;
  }
  const labels = joinLabels(parts.map((part) => ({ labels: labelsOf(part), count: part.indices.length / 3 })));
  return labels ? { ...joined, labels } : joined;
}
