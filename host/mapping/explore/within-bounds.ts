// Holds exploration within a box, by cutting the mesh down to it.
import { CELL, SUBCELLS_ACROSS } from '../../../engine/layout.ts';
import type { Bounds } from '../../base/bounds.ts';
import type { Point } from '../../base/pose.ts';
import type { MeshData } from '../../navmesh/format.ts';
import type { Settings } from '../../navmesh/settings.ts';
import {
  CENTRE_HEIGHT,
  cornerX,
  cornerY,
  HIGH_CORNER,
  LOW_CORNER,
  recordWords,
  RISE_X,
  RISE_Y,
  type Slab,
  slabFloor,
} from '../../navmesh/slab.ts';

/** In metres. A box that begins at the floor's height must hold the floor, however noisily it was measured. */
const HEIGHT_SLACK = 0.1;
/** In cells, for a side of the box that lies on a line of the grid. */
const ROUNDING = 1e-6;

export function isWithin({ min, max }: Bounds, { x, y, z }: Point, slack = 0): boolean {
  const isOver = x >= min[0] - slack && x <= max[0] + slack && y >= min[1] - slack && y <= max[1] + slack;
  return isOver && z >= min[2] - HEIGHT_SLACK - slack && z <= max[2] + HEIGHT_SLACK + slack;
}

/** The part of a mesh that lies over the whole cells in a box. */
export function meshWithin(bounds: Bounds, mesh: MeshData): MeshData {
  const slabs = mesh.slabs.map((slab) => clipped(slab, bounds, mesh.settings));
  return { ...mesh, slabs: slabs.filter(({ polygons }) => polygons.length) };
}

function clipped(slab: Slab, { min, max }: Bounds, { cellSize, tileSize, channels }: Settings): Slab {
  const stride = recordWords(channels);
  const firstCells = [slab.x * tileSize, slab.y * tileSize];
  const lows = firstCells.map((first, axis) => (Math.ceil(min[axis] / cellSize - ROUNDING) - first) * SUBCELLS_ACROSS);
  const highs = firstCells.map(
    (first, axis) => (Math.floor(max[axis] / cellSize + ROUNDING) - first) * SUBCELLS_ACROSS,
  );

  const records: number[] = [];
  for (let at = 0; at < slab.polygons.length; at += stride) {
    const record = slab.polygons.slice(at, at + stride);
    const [[west, east], [south, north]] = [cornerX, cornerY].map((along, axis) => {
      const [from, to] = [along(record[LOW_CORNER]), along(record[HIGH_CORNER])];
      const [low, high] = [Math.max(from, lows[axis]), Math.min(to, highs[axis])];
      const rise = axis ? RISE_Y : RISE_X;
      const slope = record[rise] / (to - from);
      record[CENTRE_HEIGHT] += Math.round((slope * (low + high - from - to)) / 2);
      record[rise] = Math.round(slope * (high - low));
      return [low, high];
    });
    const z = (slabFloor(slab.z, tileSize) + record[CENTRE_HEIGHT] / CELL) * cellSize;
    if (west >= east || south >= north || z < min[2] - HEIGHT_SLACK || z > max[2] + HEIGHT_SLACK) continue;
    record[LOW_CORNER] = west | (south << 16);
    record[HIGH_CORNER] = east | (north << 16);
    records.push(...record);
  }
  return { ...slab, polygons: Int32Array.from(records) };
}
