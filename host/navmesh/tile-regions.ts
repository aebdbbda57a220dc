// The part of the roadmap that belongs to one tile: its *regions*, and the *passes* from them into other regions. It depends
// only on the slabs over that tile and over the two beyond its east and north sides. So it is remembered for as long as those
// are the same: one mesh of a live map has most of it from the last, and a loaded mesh has all of it from its file.
import { MAX_X, MAX_Y } from './polygons.ts';
import type { Slab } from './slab.ts';
import { NO_TILE, type Tiles } from './tiles.ts';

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

/** A mesh, its confirmed part and its upright part may differ in a tile. */
const VARIANTS = 3;
/** Under a tile's first slab, the latest first. */
const bySlab = new WeakMap<Slab, RegionsHolder[]>();
const byTiles = new WeakMap<Tiles, RegionsHolder[]>();
const numbers = new WeakMap<Slab, number>();
let numbered = 0;

/** All meshes in which a tile has the same regions share one. The first that needs them fills it. */
export interface RegionsHolder {
  regions: TileRegions | undefined;
  /** Names the slabs that they depend on. References to those would keep old ones alive. */
  readonly key: string;
}

export function holdersOf(tiles: Tiles): RegionsHolder[] {
  if (!byTiles.has(tiles))
    byTiles.set(
      tiles,
      tiles.xs.map((_, tile) => holderOf(tiles, tile)),
    );
  return byTiles.get(tiles)!;
}

function holderOf(tiles: Tiles, tile: number): RegionsHolder {
  const first = tiles.slabs[tiles.slabStarts[tile]];
  const key = keyOf(tiles, tile);
  const variants = bySlab.get(first) ?? [];
  const holder = variants.find((variant) => variant.key === key) ?? { regions: undefined, key };
  bySlab.set(first, [holder, ...variants.filter((other) => other !== holder).slice(0, VARIANTS - 1)]);
  return holder;
}

export function tileBeyond(tiles: Tiles, tile: number, side: number): number {
  return side === WITHIN ? tile : tiles.beside(tile, side);
}

function keyOf(tiles: Tiles, tile: number): string {
  const { slabs, slabStarts } = tiles;
  let key = '';
  for (const side of SIDES) {
    const other = tileBeyond(tiles, tile, side);
    for (let i = slabStarts[other]; other !== NO_TILE && i < slabStarts[other + 1]; i++) {
      if (!numbers.has(slabs[i])) numbers.set(slabs[i], numbered++);
      key += `${numbers.get(slabs[i])} `;
    }
  }
  return key;
}
