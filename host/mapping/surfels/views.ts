import { NO_SURFEL, NORMAL, type Surfels, UNIT } from './surfels.ts';

/** A cloud's `views`, for points in metres that were taken from these surfels. */
export function viewsOf(points: Float64Array, surfels: Surfels, voxelSize: number): Int8Array {
  const views = new Int8Array(points.length);
  for (let point = 0; point < points.length; point += 3) {
    const [x, y, z] = [0, 1, 2].map((axis) => Math.floor(points[point + axis] / voxelSize));
    const block = surfels.around(x, y, z);
    const at = block?.find(x, y, z) ?? NO_SURFEL;
    for (let axis = 0; axis < 3 && at !== NO_SURFEL; axis++)
      views[point + axis] = Math.round((127 * block!.records[at + NORMAL + axis]) / UNIT);
  }
  return views;
}
