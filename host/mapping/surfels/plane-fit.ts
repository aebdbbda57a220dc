import { PointSpread } from '../../base/point-spread.ts';
import { FLAGS, HAS_PLANE, MEAN, NO_SURFEL, NORMAL, type Surfels, UNIT, WEIGHT } from './surfels.ts';

/** A plane's thinnest spread is under this share of the next, which is over `MIN_WIDTH` voxels². A pole has no plane. */
const FLATNESS = 0.3;
const MIN_WIDTH = 0.08;
const MIN_SURFELS = 4;

/** Makes a fitted normal that of a surfel, turned to the side that the surfel faced before. */
export function setPlane(records: Int16Array, at: number, normal: Float64Array): void {
  let agreement = 0;
  for (let axis = 0; axis < 3; axis++) agreement += normal[axis] * records[at + NORMAL + axis];
  const scale = agreement < 0 ? -UNIT : UNIT;
  for (let axis = 0; axis < 3; axis++) records[at + NORMAL + axis] = Math.round(scale * normal[axis]);
  records[at + FLAGS] |= HAS_PLANE;
}

/** Fits a plane to the surfels within `radius` voxels of one. Returns whether they lie in one, and sets its normal. */
export function fitPlane(
  surfels: Surfels,
  x: number,
  y: number,
  z: number,
  radius: number,
  normal: Float64Array,
): boolean {
  const spread = new PointSpread();
  for (let k = -radius; k <= radius; k++) {
    for (let j = -radius; j <= radius; j++) {
      for (let i = -radius; i <= radius; i++) {
        const block = surfels.around(x + i, y + j, z + k);
        const at = block ? block.find(x + i, y + j, z + k) : NO_SURFEL;
        if (at === NO_SURFEL) continue;
        const { records } = block!;
        const offsetX = i + records[at + MEAN] / UNIT;
        const offsetY = j + records[at + MEAN + 1] / UNIT;
        const offsetZ = k + records[at + MEAN + 2] / UNIT;
        spread.add(offsetX, offsetY, offsetZ, records[at + WEIGHT]);
      }
    }
  }
  if (spread.count < MIN_SURFELS) return false;
  const plane = spread.bestPlane();
  normal.set(plane.normal);
  return plane.narrower > MIN_WIDTH && plane.across < FLATNESS * plane.narrower;
}
