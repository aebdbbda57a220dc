// Remembers a tile's regions for as long as the slabs that they depend on are the same. So one mesh of a live map has most of
// its roadmap from the last, and a loaded mesh has all of it from its file.
import type { Slab } from './slab.ts';
import { SIDES, tileBeyond, type TileRegions } from './tile-regions.ts';
import { NO_TILE, type Tiles } from './tiles.ts';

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
