// The regions in a mesh file, which spare its reader any work on the tiles that no query comes to. They are those of the whole
// mesh, and then those of its confirmed part where that differs.
import type { WordReader } from '../base/file-container.ts';
import { Graph } from './graph.ts';
import type { MeshData } from './mesh-data.ts';
import { holdersOf } from './region-cache.ts';
import { confirmedPartOf, hasAssumed } from './subsets.ts';
// prettier-ignore
import {
  NO_BOTTLENECK, PASS_BOTTLENECK, PASS_FROM, PASS_SIDE, PASS_TO, PASS_WORDS, PEAK_SECTOR, PEAK_WORDS,
  SIDES, tileBeyond, type TileRegions,
} from './tile-regions.ts';
import { Tiles } from './tiles.ts';

export function encodeRegions(data: MeshData): Int32Array[] {
  const holders = wholeAndConfirmed(data).flatMap((part) => {
    const own = holdersOf(Tiles.of(part.slabs, part.settings));
    // Making a graph fills them.
    if (own.some(({ regions }) => !regions)) new Graph(part);
    return own;
  });
  return [...new Map(holders.map(({ key, regions }) => [key, regions!])).values()].flatMap(
    ({ regionOf, peaks, passes }) => [
      Int32Array.of(regionOf.length, peaks.length, passes.length),
      regionOf,
      peaks,
      passes,
    ],
  );
}

/** Any graph of the same slabs will then have them. */
export function decodeRegions(reader: WordReader, data: MeshData): void {
  for (const { slabs, settings } of wholeAndConfirmed(data)) {
    const tiles = Tiles.of(slabs, settings);
    const all = holdersOf(tiles).map((holder) => (holder.regions ??= readRegions(reader)));
    const unsound = all.findIndex((own, tile) => !hasSoundRegions(own) || !hasSoundPasses(tiles, tile, all));
    if (unsound >= 0) throw reader.damaged(`the roadmap of tile ${unsound} is malformed`);
  }
}

function readRegions(reader: WordReader): TileRegions {
  const [sectors, peaks, passes] = [reader.next(), reader.next(), reader.next()];
  return { regionOf: reader.view(sectors), peaks: reader.view(peaks), passes: reader.view(passes) };
}

function wholeAndConfirmed(data: MeshData): MeshData[] {
  return hasAssumed(data) ? [data, confirmedPartOf(data)] : [data];
}

/** Whether each sector has a region, and each region holds its peak. */
function hasSoundRegions({ regionOf, peaks }: TileRegions): boolean {
  const count = peaks.length / PEAK_WORDS;
  for (let sector = 0; sector < regionOf.length; sector++) if (regionOf[sector] >>> 0 >= count) return false;
  for (let region = 0; region < count; region++)
    if (regionOf[peaks[PEAK_WORDS * region + PEAK_SECTOR]] !== region) return false;
  return Number.isInteger(count);
}

/** Whether each joins two regions that exist, and any bottleneck lies in one of them. */
function hasSoundPasses(tiles: Tiles, tile: number, all: TileRegions[]): boolean {
  const own = all[tile];
  const { passes } = own;
  for (let at = 0; at < passes.length; at += PASS_WORDS) {
    const from = passes[at + PASS_FROM];
    const to = passes[at + PASS_TO];
    const bottleneck = passes[at + PASS_BOTTLENECK];
    const other = SIDES.includes(passes[at + PASS_SIDE]) && all[tileBeyond(tiles, tile, passes[at + PASS_SIDE])];
    if (!other || PEAK_WORDS * (from >>> 0) >= own.peaks.length || PEAK_WORDS * (to >>> 0) >= other.peaks.length)
      return false;
    const region = (bottleneck & 1 ? other : own).regionOf[bottleneck >> 1];
    if (bottleneck !== NO_BOTTLENECK && region !== (bottleneck & 1 ? to : from)) return false;
  }
  return passes.length % PASS_WORDS === 0;
}
