// A *surfel* stands for the points in one voxel. Lengths here are in voxels.
import type { Point3 } from '../../base/bounds.ts';
import type { CheckedCloud } from '../../base/cloud.ts';
import { NavMeshError } from '../../base/errors.ts';
import { PointSpread } from '../../base/point-spread.ts';
import { DEFAULT_VOXEL_SIZE, MAX_VOXELS_FROM_ORIGIN } from '../voxel-size.ts';
import { NO_VOXEL, VoxelGrid } from './voxel-grid.ts';

/** A surfel's values: the mean of its points from the voxel's low corner, their weight, and the sum of their views. */
export const MEAN = 0;
export const WEIGHT = 3;
const VIEW = 4;
export const SURFEL = 7;

/** Past this many points, a voxel counts for no more, so that it does not drown its neighbours. */
const MAX_WEIGHT = 16;
/** Voxels grow by √2 at a time, this many times at most, until a typical one has this many of its 26 neighbours. */
const MAX_GROWTH = 8;
const NEIGHBOURS = 8;
const DENSITY_SAMPLES = 2000;
/** A plane's variance across is under this share of the lesser one within it, which is over `MIN_WIDTH`. A pole has no plane. */
const FLATNESS = 0.3;
const MIN_WIDTH = 0.08;
const MIN_SURFELS = 4;
/** A normal with this much z belongs to a floor or a slope. */
const UPWARD = 0.5;

export function surfelsOf({ points, views }: CheckedCloud, voxelSize: number): VoxelGrid {
  if (points.some((coordinate) => Math.abs(coordinate) > MAX_VOXELS_FROM_ORIGIN * voxelSize)) {
    const problem = `the cloud reaches over ${MAX_VOXELS_FROM_ORIGIN} voxels from the origin`;
    throw new NavMeshError('too-large', `${problem}; check that it is in metres`);
  }
  const surfels = new VoxelGrid(SURFEL);
  const voxelOf = (at: number) => Math.floor(points[at] / voxelSize);
  for (let at = 0; at < points.length; at += 3) {
    const surfel = SURFEL * surfels.add(voxelOf(at), voxelOf(at + 1), voxelOf(at + 2));
    surfels.values[surfel + WEIGHT]++;
    for (let axis = 0; axis < 3; axis++) {
      surfels.values[surfel + MEAN + axis] += points[at + axis] / voxelSize - voxelOf(at + axis);
      if (views) surfels.values[surfel + VIEW + axis] += views[at + axis];
    }
  }
  const { values } = surfels;
  for (let surfel = 0; surfel < SURFEL * surfels.count; surfel += SURFEL) {
    for (let axis = 0; axis < 3; axis++) values[surfel + MEAN + axis] /= values[surfel + WEIGHT];
    values[surfel + WEIGHT] = Math.min(values[surfel + WEIGHT], MAX_WEIGHT);
  }
  return surfels;
}

/** The finest voxel size, in metres, at which a cloud makes a closed surface. */
export function voxelSizeFor(cloud: CheckedCloud): number {
  let voxelSize = DEFAULT_VOXEL_SIZE;
  for (let growth = 1; growth <= MAX_GROWTH && !isDense(surfelsOf(cloud, voxelSize)); growth++)
    voxelSize = Number((DEFAULT_VOXEL_SIZE * Math.SQRT2 ** growth).toPrecision(2));
  return voxelSize;
}

/**
 * The normal of the plane through a surfel and its neighbours, on the side from which it was seen. Where that side is
 * unknown, only a floor or a slope has one, which points up.
 */
export function normalOf(surfels: VoxelGrid, surfel: number): Point3 | undefined {
  const normal = fitPlane(spreadAround(surfels, surfel, 1)) ?? fitPlane(spreadAround(surfels, surfel, 2));
  if (!normal) return undefined;
  const towardSensor = normal.reduce(
    (sum, part, axis) => sum + part * surfels.values[SURFEL * surfel + VIEW + axis],
    0,
  );
  if (!towardSensor && Math.abs(normal[2]) < UPWARD) return undefined;
  return (towardSensor || normal[2]) > 0 ? normal : [-normal[0], -normal[1], -normal[2]];
}

function fitPlane(spread: PointSpread): Point3 | undefined {
  if (spread.count < MIN_SURFELS) return undefined;
  const { normal, across, narrower } = spread.bestPlane();
  return narrower > MIN_WIDTH && across < FLATNESS * narrower ? normal : undefined;
}

function isDense(surfels: VoxelGrid): boolean {
  let balance = 0;
  for (let surfel = 0; surfel < surfels.count; surfel += Math.ceil(surfels.count / DENSITY_SAMPLES))
    balance += spreadAround(surfels, surfel, 1).count - 1 >= NEIGHBOURS ? 1 : -1;
  return balance >= 0;
}

/** Of the surfels within `radius` voxels of one along each axis, itself included. */
function spreadAround(surfels: VoxelGrid, surfel: number, radius: number): PointSpread {
  const { coordinates, values } = surfels;
  const [x, y, z] = [coordinates[3 * surfel], coordinates[3 * surfel + 1], coordinates[3 * surfel + 2]];
  const spread = new PointSpread();
  for (let k = -radius; k <= radius; k++) {
    for (let j = -radius; j <= radius; j++) {
      for (let i = -radius; i <= radius; i++) {
        const other = surfels.find(x + i, y + j, z + k);
        if (other === NO_VOXEL) continue;
        const mean = SURFEL * other + MEAN;
        spread.add(i + values[mean], j + values[mean + 1], k + values[mean + 2], values[SURFEL * other + WEIGHT]);
      }
    }
  }
  return spread;
}
