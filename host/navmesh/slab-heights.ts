// The height of a slab's polygons at a place. It needs no graph.
import { CELL, SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { type Point, VERTICAL_REACH } from '../base/pose.ts';
import type { Settings } from './settings.ts';
// prettier-ignore
import {
  CENTRE_HEIGHT, cornerX, cornerY, HIGH_CORNER, LOW_CORNER, recordWords, RISE_X, RISE_Y, type Slab, slabBounds,
} from './slab.ts';

/** In metres: how far over a point each polygon of its storey is, at its nearest point within `radius`. */
export function risesAround(slab: Slab, settings: Settings, point: Point, radius: number): number[] {
  const { polygons } = slab;
  const [west, south, floor] = slabBounds(slab, settings).min;
  const subcell = settings.cellSize / SUBCELLS_ACROSS;
  const [x, y] = [(point.x - west) / subcell, (point.y - south) / subcell];
  const rises: number[] = [];
  for (let at = 0, stride = recordWords(settings.channels); at < polygons.length; at += stride) {
    const [low, high] = [polygons[at + LOW_CORNER], polygons[at + HIGH_CORNER]];
    const nearestX = Math.min(Math.max(x, cornerX(low)), cornerX(high));
    const nearestY = Math.min(Math.max(y, cornerY(low)), cornerY(high));
    if (subcell ** 2 * ((nearestX - x) ** 2 + (nearestY - y) ** 2) > radius ** 2) continue;
    const alongX = polygons[at + RISE_X] * ((nearestX - cornerX(low)) / (cornerX(high) - cornerX(low)) - 0.5);
    const alongY = polygons[at + RISE_Y] * ((nearestY - cornerY(low)) / (cornerY(high) - cornerY(low)) - 0.5);
    const rise = floor + ((polygons[at + CENTRE_HEIGHT] + alongX + alongY) * settings.cellSize) / CELL - point.z;
    if (Math.abs(rise) <= VERTICAL_REACH) rises.push(rise);
  }
  return rises;
}
