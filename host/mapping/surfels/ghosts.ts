// A shiny floor mirrors things, and a lidar sees their *ghosts* under it. A point is a ghost if its ray has gone
// through the floor where the map has that floor whole. Such a ray still counts against the floor, so one that has
// really gone, like an opened hatch, is cleared, and what lies under it is then mapped.
import type { Point3 } from '../../base/bounds.ts';
import { NO_SURFEL, type Surfels } from './surfels.ts';
import type { VoxelMeans } from './voxel-downsample.ts';

/** In voxels: the floor is looked for this far under the sensor at most, and a ghost lies this far under it at least. */
const HIGHEST_SENSOR = 64;
const LEAST_DEPTH = 4;
/** A whole floor has a surfel in this many of the 3 × 3 columns around a place. One at an edge has six at most. */
const WHOLE = 7;

/** Whether a point of a frame is a ghost. Positions are in voxels. */
export function ghostTest(
  surfels: Surfels,
  hits: VoxelMeans,
  origin: Point3,
): (x: number, y: number, z: number) => boolean {
  const floor = floorUnder(hits, origin[2]);
  const hasFloor = (x: number, y: number) => {
    for (let z = floor - 1; z <= floor + 1; z++) {
      if ((surfels.around(x, y, z)?.find(x, y, z) ?? NO_SURFEL) !== NO_SURFEL) return true;
    }
    return false;
  };
  return (x, y, z) => {
    if (z > floor - LEAST_DEPTH) return false;
    const share = (origin[2] - floor - 0.5) / (origin[2] - z);
    const crossingX = Math.floor(origin[0] + share * (x - origin[0]));
    const crossingY = Math.floor(origin[1] + share * (y - origin[1]));
    if (!hasFloor(crossingX, crossingY)) return false;
    let columns = 0;
    for (let i = 0; i < 9; i++) if (hasFloor(crossingX + (i % 3) - 1, crossingY + Math.floor(i / 3) - 1)) columns++;
    return columns >= WHOLE;
  };
}

/** Of the layers of voxels under the sensor, the one with the most hits. */
function floorUnder({ count, voxels }: VoxelMeans, sensorZ: number): number {
  const top = Math.floor(sensorZ) - 2;
  const counts = new Int32Array(HIGHEST_SENSOR);
  for (let i = 0; i < count; i++) {
    const depth = top - voxels[3 * i + 2];
    if (depth >= 0 && depth < HIGHEST_SENSOR) counts[depth]++;
  }
  return top - counts.indexOf(Math.max(...counts));
}
