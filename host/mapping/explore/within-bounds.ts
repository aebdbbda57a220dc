// Holds exploration within a box, by cutting the mesh down to it.
import { CELL, SUBCELLS_ACROSS } from '../../../engine/layout.ts';
import type { Bounds } from '../../base/bounds.ts';
import type { Point } from '../../base/pose.ts';
import type { MeshData } from '../../navmesh/mesh-data.ts';
import type { Settings } from '../../navmesh/settings.ts';
import {
  CENTRE_HEIGHT,
  cornerX,
  cornerY,
  HIGH_CORNER,
  LOW_CORNER,
  polygonsOf,
  RISE_X,
  RISE_Y,
  type Slab,
  slabFloor,
  withPolygons,
} from '../../navmesh/slab.ts';

/** Along one axis, in subcells from a tile's corner. */
type Extent = [low: number, high: number];

/** In metres. A box that begins at the floor's height must hold the floor, however noisily it was measured. */
const HEIGHT_SLACK = 0.1;
/** In cells, for a side of the box that lies on a line of the grid. */
const ROUNDING = 1e-6;

/** Without bounds, every point is. `slack` is in metres. */
export function isWithin(bounds: Bounds | undefined, { x, y, z }: Point, slack = 0): boolean {
  if (!bounds) return true;
  const { min, max } = bounds;
  const isOver = x >= min[0] - slack && x <= max[0] + slack && y >= min[1] - slack && y <= max[1] + slack;
  return isOver && z >= min[2] - HEIGHT_SLACK - slack && z <= max[2] + HEIGHT_SLACK + slack;
}

/** The part of a mesh that lies over the whole cells in a box. */
export function meshWithin(bounds: Bounds, mesh: MeshData): MeshData {
  const slabs = mesh.slabs.map((slab) => slabWithin(bounds, slab, mesh.settings));
  return { ...mesh, slabs: slabs.filter(({ polygons }) => polygons.length) };
}

function slabWithin({ min, max }: Bounds, slab: Slab, { cellSize, tileSize, channels }: Settings): Slab {
  const [alongX, alongY] = [slab.x, slab.y].map((tile, axis): Extent => [
    (Math.ceil(min[axis] / cellSize - ROUNDING) - tile * tileSize) * SUBCELLS_ACROSS,
    (Math.floor(max[axis] / cellSize + ROUNDING) - tile * tileSize) * SUBCELLS_ACROSS,
  ]);
  const kept = polygonsOf(slab, channels).filter(({ record }) => {
    if (!clip(record, alongX, alongY)) return false;
    const z = (slabFloor(slab.z, tileSize) + record[CENTRE_HEIGHT] / CELL) * cellSize;
    return z >= min[2] - HEIGHT_SLACK && z <= max[2] + HEIGHT_SLACK;
  });
  return withPolygons(slab, kept);
}

/** Cuts a polygon's record down to a rectangle, in the same plane. Returns whether any of it is left. */
function clip(record: Int32Array, alongX: Extent, alongY: Extent): boolean {
  const clipAlong = (coordinateOf: typeof cornerX, rise: number, limits: Extent): Extent => {
    const [from, to] = [coordinateOf(record[LOW_CORNER]), coordinateOf(record[HIGH_CORNER])];
    const [low, high] = [Math.max(from, limits[0]), Math.min(to, limits[1])];
    const slope = record[rise] / (to - from);
    record[CENTRE_HEIGHT] += Math.round((slope * (low + high - from - to)) / 2);
    record[rise] = Math.round(slope * (high - low));
    return [low, high];
  };
  const [west, east] = clipAlong(cornerX, RISE_X, alongX);
  const [south, north] = clipAlong(cornerY, RISE_Y, alongY);
  record[LOW_CORNER] = west | (south << 16);
  record[HIGH_CORNER] = east | (north << 16);
  return west < east && south < north;
}
