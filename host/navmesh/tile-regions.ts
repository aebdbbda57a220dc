// The part of the roadmap that belongs to one tile: its *regions*, and the *passes* from them into other regions. It depends
// only on the slabs over that tile and over the two beyond its east and north sides.
import { MAX_X, MAX_Y } from './polygons.ts';
import type { Tiles } from './tiles.ts';

/** Sectors and regions are counted from the tile's first. */
export interface TileRegions {
  /** For each sector, its region. */
  regionOf: Int32Array;
  peaks: Int32Array;
  passes: Int32Array;
}

// A region's record in `peaks`.
export const PEAK_SECTOR = 0;
/** The centre of that sector, in half subcells from the tile's corner. It is packed as a polygon's corner is. */
export const PEAK_CENTRE = 1;
export const PEAK_WORDS = 2;

// A record in `passes`.
export const PASS_FROM = 0;
/** The side of the tile that it crosses, or `WITHIN`. What follows is counted in the tile beyond that. */
export const PASS_SIDE = 1;
export const PASS_TO = 2;
/** If it is a bottleneck, its narrower sector: twice the number, plus 1 if that is the one that it leads to. */
export const PASS_BOTTLENECK = 3;
export const PASS_WORDS = 4;

export const WITHIN = 0;
export const SIDES = [WITHIN, MAX_X, MAX_Y];
export const NO_BOTTLENECK = -1;

export function tileBeyond(tiles: Tiles, tile: number, side: number): number {
  return side === WITHIN ? tile : tiles.beside(tile, side);
}
