// Gives the ground and the obstacles of bins to the build, which takes triangles. A ground is a small triangle at the
// centre of each cell, which blocks nothing. An obstacle is a triangle whose three corners are one point.
import { CELL, CELL_SHIFT, GRADIENT, GROUND_ONLY, STEEP, TRIANGLE_WORDS } from '../../../engine/layout.ts';
import type { Point3 } from '../../base/bounds.ts';
import { alignedOrigin, type Geometry } from '../../pipeline/tiles/quantize.ts';
import { BIN_GROUND_WORDS, type BinGeometry } from './classify.ts';
import { BIN, BIN_SHIFT, type PointGrid } from './grid.ts';

/** How far the corners of a ground's triangle lie from the centre of its cell. */
const MARKER = CELL / 8;

export function geometryOfBins(
  bins: BinGeometry[],
  { cellShift }: PointGrid,
  allocate: (triangles: number) => Int32Array,
): Geometry {
  const scale = 2 ** cellShift;
  const across = Math.max(scale, 1);
  const origin = originOf(bins, scale);
  const counts = bins.map(
    ({ grounds, obstacles }) => (across ** 2 * grounds.length) / BIN_GROUND_WORDS + obstacles.length / 3,
  );
  const triangles = allocate(counts.reduce((sum, count) => sum + count, 0));
  let at = 0;
  const cellCentre = (units: number) => ((units >> CELL_SHIFT) << CELL_SHIFT) + CELL / 2;

  for (const { x, y, grounds, obstacles } of bins) {
    const west = (x * BIN * scale - origin[0]) * CELL;
    const south = (y * BIN * scale - origin[1]) * CELL;
    const zero = -origin[2] * CELL;
    for (let i = 0; i < grounds.length; i += BIN_GROUND_WORDS) {
      const firstX = cellCentre(west + (grounds[i] & (BIN - 1)) * scale * CELL);
      const firstY = cellCentre(south + (grounds[i] >> BIN_SHIFT) * scale * CELL);
      const z = zero + Math.floor(grounds[i + 1] * scale);
      for (let row = 0; row < across; row++) {
        for (let cell = 0; cell < across; cell++)
          at = addGround(triangles, at, firstX + cell * CELL, firstY + row * CELL, z);
      }
    }
    for (let i = 0; i < obstacles.length; i += 3) {
      triangles[at] = triangles[at + 3] = triangles[at + 6] = west + Math.floor(obstacles[i] * scale);
      triangles[at + 1] = triangles[at + 4] = triangles[at + 7] = south + Math.floor(obstacles[i + 1] * scale);
      triangles[at + 2] = triangles[at + 5] = triangles[at + 8] = zero + Math.floor(obstacles[i + 2] * scale);
      triangles[at + GRADIENT] = STEEP;
      at += TRIANGLE_WORDS;
    }
  }
  return { origin, triangles: triangles.subarray(0, at) };
}

/** Returns where the next triangle goes. */
function addGround(triangles: Int32Array, at: number, x: number, y: number, z: number): number {
  triangles[at] = x + MARKER;
  triangles[at + 1] = y;
  triangles[at + 3] = triangles[at + 6] = x - MARKER;
  triangles[at + 4] = y + MARKER;
  triangles[at + 7] = y - MARKER;
  triangles[at + 2] = triangles[at + 5] = triangles[at + 8] = z;
  triangles[at + GRADIENT] = GROUND_ONLY;
  return at + TRIANGLE_WORDS;
}

/** With a bin to spare, since an obstacle can lie just outside its own. */
function originOf(bins: BinGeometry[], scale: number): Point3 {
  const least = [Infinity, Infinity, Infinity];
  for (const { x, y, grounds, obstacles } of bins) {
    least[0] = Math.min(least[0], (x - 1) * BIN);
    least[1] = Math.min(least[1], (y - 1) * BIN);
    let lowest = Infinity;
    for (let i = 1; i < grounds.length; i += BIN_GROUND_WORDS) if (grounds[i] < lowest) lowest = grounds[i];
    for (let i = 2; i < obstacles.length; i += 3) if (obstacles[i] < lowest) lowest = obstacles[i];
    least[2] = Math.min(least[2], lowest / CELL);
  }
  return alignedOrigin(least.map((columns) => (columns < Infinity ? columns * scale : 0)) as Point3);
}
