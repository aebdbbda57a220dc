import { type Bounds, boundsFrom } from '../base/bounds.ts';
import type { Settings } from './settings.ts';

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

/** Polygons are rectangles. A corner is in subcells from the tile's corner: x in the low 16 bits, y in the high 16. */
export const LOW_CORNER = 0;
export const HIGH_CORNER = 1;
/** The plane, in 1/128 cell: the centre above the slab's floor, and the rise from side to side along x and y. */
export const CENTRE_HEIGHT = 2;
export const RISE_X = 3;
export const RISE_Y = 4;
/** Bit k mod 32 of word ⌊k / 32⌋ from here is channel k. */
export const CHANNEL_SET = 5;

/** The x of a packed corner, in subcells. */
export function cornerX(corner: number): number {
  return corner & 0xffff;
}

export function cornerY(corner: number): number {
  return corner >>> 16;
}

/** A cell is 2 to this power subcells wide, so a shift by it turns subcells into cells. */
export const SUBCELL_BITS = 3;

/** The length of a polygon's record, in 32-bit words. */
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
