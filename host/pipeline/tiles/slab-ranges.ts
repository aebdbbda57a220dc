// Between boxes in metres and boxes of slabs, both ends included.
import { type Bounds, boundsFrom } from '../../base/bounds.ts';
import { slabAt, slabFloor } from '../../navmesh/slab.ts';
import type { BuildConfig } from '../config.ts';

export function slabsMeeting(box: Bounds, config: BuildConfig): Bounds {
  return slabsNear(box, { ...config, border: 0, verticalBorder: 0 });
}

/** The paper's update window: the slabs that a change within these metres can alter. */
export function slabsNear(
  { min, max }: Bounds,
  { settings: { cellSize, tileSize }, border, verticalBorder }: BuildConfig,
): Bounds {
  return boundsFrom((axis) => {
    const margin = axis === 2 ? verticalBorder : border;
    const slabOf = (cell: number) => (axis === 2 ? slabAt(cell, tileSize) : Math.floor(cell / tileSize));
    return [slabOf(Math.floor(min[axis] / cellSize) - margin), slabOf(Math.floor(max[axis] / cellSize) + margin)];
  });
}

/** The metres within which geometry bears on these slabs. */
export function contextOf(
  { min, max }: Bounds,
  { settings: { cellSize, tileSize }, border, verticalBorder }: BuildConfig,
): Bounds {
  return boundsFrom((axis) => {
    const margin = axis === 2 ? verticalBorder : border;
    const cellOf = (slab: number) => (axis === 2 ? slabFloor(slab, tileSize) : slab * tileSize);
    return [(cellOf(min[axis]) - margin) * cellSize, (cellOf(max[axis] + 1) + margin) * cellSize];
  });
}
