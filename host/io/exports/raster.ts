import { NavMeshError } from '../../base/errors.ts';
import type { Point2 } from '../../base/polygon.ts';
import type { Box } from '../../navmesh/polygons.ts';

/** Square pixels over the ground, in rows from the south. Positions are in metres from the mesh's origin. */
export interface Raster {
  west: number;
  south: number;
  resolution: number;
  width: number;
  height: number;
}

const MAX_PIXELS = 2e8;

export function rasterOver([west, south, east, north]: Box, resolution: number, maxPixels = MAX_PIXELS): Raster {
  const left = Math.floor(west / resolution);
  const bottom = Math.floor(south / resolution);
  const width = Math.ceil(east / resolution) - left;
  const height = Math.ceil(north / resolution) - bottom;
  if (width * height > maxPixels) {
    // The advice is 1% over the least that fits, rounded up to a millimetre.
    const least = Math.ceil(1010 * resolution * Math.sqrt((width * height) / maxPixels)) / 1000;
    throw new NavMeshError(
      'too-large',
      `that makes ${width} × ${height} pixels; give a --resolution of ${least} or more`,
    );
  }
  return { west: left * resolution, south: bottom * resolution, resolution, width, height };
}

/** The least and the greatest x of a convex polygon between two values of y; the wrong way round if it has none. */
export function extentBetween(corners: readonly Point2[], low: number, high: number): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < corners.length; i++) {
    const a = corners[i];
    const b = corners[i ? i - 1 : corners.length - 1];
    const from = Math.max(Math.min(a[1], b[1]), low);
    const to = Math.min(Math.max(a[1], b[1]), high);
    if (from > to) continue;
    const slant = (b[0] - a[0]) / (b[1] - a[1]);
    const isLevel = Math.abs(b[1] - a[1]) < 1e-12;
    const first = isLevel ? a[0] : a[0] + slant * (from - a[1]);
    const last = isLevel ? b[0] : a[0] + slant * (to - a[1]);
    least = Math.min(least, first, last);
    most = Math.max(most, first, last);
  }
  return [least, most];
}
