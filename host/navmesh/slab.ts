import { type Bounds, boundsFrom } from '../scene.ts';
import type { Settings } from '../settings.ts';

/**
 * The polygons over one tile, within one tile's height. A slab depends on nearby geometry only and is never changed,
 * so meshes can share slabs.
 */
export interface Slab {
  /** In tiles. */
  readonly x: number;
  readonly y: number;
  readonly z: number;
  /** One record for each polygon, laid out as below. */
  readonly polygons: Int32Array;
}

/** Polygons are rectangles. Their corners are in subcells from the tile's: x in the low half, y in the high half. */
export const LOW_CORNER = 0;
export const HIGH_CORNER = 1;
/** Its plane, in 1/128 cell: the centre above the slab's floor, and the rise from side to side along x and y. */
export const CENTRE_HEIGHT = 2;
export const RISE_X = 3;
export const RISE_Y = 4;
/** Bit k mod 32 of word ⌊k / 32⌋ from here is channel k. */
export const CHANNEL_SET = 5;

export function recordWords(channels: number): number {
  return CHANNEL_SET + Math.ceil(channels / 32);
}

/** The floor of slab `z`, in cells. Slab 0 is centred on height 0, where most ground floors are. */
export function slabFloor(z: number, tileSize: number): number {
  return z * tileSize - (tileSize >> 1);
}

/** The slab that holds a height, given in cells. */
export function slabAt(cells: number, tileSize: number): number {
  return Math.floor((cells + (tileSize >> 1)) / tileSize);
}

/** In metres. */
export function slabBounds({ x, y, z }: Slab, { tileSize, cellSize }: Settings): Bounds {
  const corner = [x * tileSize, y * tileSize, slabFloor(z, tileSize)];
  return boundsFrom((axis) => [corner[axis] * cellSize, (corner[axis] + tileSize) * cellSize]);
}

export function compareSlabs(a: Slab, b: Slab): number {
  return a.y - b.y || a.x - b.x || a.z - b.z;
}

/** A polygon's plane is within this many 1/128 cells of the ground at the centre of each of its cells. */
export const HEIGHT_TOLERANCE = 32;

/** No mesh is wider than this, so that positions in it are 32-bit integers. */
export const MAX_EXTENT_CELLS = 2 ** 22;

export function slabKey({ x, y, z }: Slab): string {
  return `${x} ${y} ${z}`;
}
