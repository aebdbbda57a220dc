// A coarse graph over the mesh. A *region* is a set of connected sectors in one tile (watershed.ts), and a *pass* joins two that
// have a gate between them (passes.ts). So regions connect exactly what the mesh does, and there are some thirty times fewer of
// them than sectors. They give the components and the roadmap, without a look at any polygon.
import { SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { DisjointSets } from '../base/disjoint-sets.ts';
import { Joints } from './joints.ts';
import { passesOf } from './passes.ts';
import { holdersOf } from './region-cache.ts';
import type { Sectors } from './sectors.ts';
import { cornerX, cornerY } from './slab.ts';
// prettier-ignore
import {
  NO_BOTTLENECK, PASS_BOTTLENECK, PASS_FROM, PASS_SIDE, PASS_TO, PASS_WORDS, PEAK_CENTRE, PEAK_SECTOR, PEAK_WORDS,
  tileBeyond, type TileRegions,
} from './tile-regions.ts';
import { Watershed } from './watershed.ts';

export const NO_END = -1;

export class Regions {
  readonly count: number;
  readonly #ofTiles: readonly TileRegions[];
  /** For each region, its tile, its peak's sector, and the x and y of that sector's centre. */
  readonly tileOf: Int32Array;
  readonly peaks: Int32Array;
  readonly centres: Float64Array;
  /** For each region, the least one that can be reached from it. */
  readonly components: Int32Array;
  /** Pass p has the *ends* 2p and 2p + 1. For each end, its region, and that region's next end. For each region, its first. */
  readonly regionAt: Int32Array;
  readonly nextEnds: Int32Array;
  readonly firstEnds: Int32Array;
  /** For each pass, its narrower sector, or `NO_BOTTLENECK`. */
  readonly bottlenecks: Int32Array;
  /** For each tile, its first region. */
  readonly #starts = [0];
  readonly #graph: Sectors;

  constructor(graph: Sectors, cellSize: number) {
    this.#graph = graph;
    this.#ofTiles = regionsOfTiles(graph);
    for (const { peaks } of this.#ofTiles) this.#starts.push(this.#starts.at(-1)! + peaks.length / PEAK_WORDS);
    const passes = this.#ofTiles.reduce((sum, { passes }) => sum + passes.length / PASS_WORDS, 0);
    this.count = this.#starts.at(-1)!;
    this.tileOf = new Int32Array(this.count);
    this.peaks = new Int32Array(this.count);
    this.centres = new Float64Array(2 * this.count);
    this.regionAt = new Int32Array(2 * passes);
    this.nextEnds = new Int32Array(2 * passes);
    this.firstEnds = new Int32Array(this.count).fill(NO_END);
    this.bottlenecks = new Int32Array(passes);
    for (let tile = 0, pass = 0; tile < this.#ofTiles.length; tile++) {
      this.#addPeaks(tile, cellSize / SUBCELLS_ACROSS / 2);
      pass = this.#addPasses(tile, pass);
    }

    const sets = new DisjointSets(this.count);
    for (let end = 0; end < 2 * passes; end += 2) sets.join(this.regionAt[end], this.regionAt[end + 1]);
    this.components = this.tileOf.map((_, region) => sets.find(region));
  }

  of(sector: number): number {
    const { polygons, polygonOf } = this.#graph;
    const tile = polygons.tileOf[polygonOf[sector]];
    return this.#starts[tile] + this.#ofTiles[tile].regionOf[sector - polygons.tileSectors[tile]];
  }

  #addPeaks(tile: number, halfSubcell: number): void {
    const { tiles, tileSectors } = this.#graph.polygons;
    const { peaks } = this.#ofTiles[tile];
    for (let at = 0, region = this.#starts[tile]; at < peaks.length; at += PEAK_WORDS, region++) {
      const centre = peaks[at + PEAK_CENTRE];
      this.tileOf[region] = tile;
      this.peaks[region] = tileSectors[tile] + peaks[at + PEAK_SECTOR];
      this.centres[2 * region] = (2 * tiles.subcells * tiles.xs[tile] + cornerX(centre)) * halfSubcell;
      this.centres[2 * region + 1] = (2 * tiles.subcells * tiles.ys[tile] + cornerY(centre)) * halfSubcell;
    }
  }

  /** Returns the number of the pass after the tile's last. */
  #addPasses(tile: number, pass: number): number {
    const { tiles, tileSectors } = this.#graph.polygons;
    const { passes } = this.#ofTiles[tile];
    for (let at = 0; at < passes.length; at += PASS_WORDS, pass++) {
      const other = tileBeyond(tiles, tile, passes[at + PASS_SIDE]);
      const bottleneck = passes[at + PASS_BOTTLENECK];
      this.#addEnd(2 * pass, this.#starts[tile] + passes[at + PASS_FROM]);
      this.#addEnd(2 * pass + 1, this.#starts[other] + passes[at + PASS_TO]);
      this.bottlenecks[pass] =
        bottleneck === NO_BOTTLENECK ? NO_BOTTLENECK : tileSectors[bottleneck & 1 ? other : tile] + (bottleneck >> 1);
    }
    return pass;
  }

  #addEnd(end: number, region: number): void {
    this.regionAt[end] = region;
    this.nextEnds[end] = this.firstEnds[region];
    this.firstEnds[region] = end;
  }
}

/** The tiles to the east and north come later in the list, so this goes backward. */
function regionsOfTiles(graph: Sectors): TileRegions[] {
  const holders = holdersOf(graph.polygons.tiles);
  const all = holders.map(({ regions }) => regions!);
  const [joints, watershed] = [new Joints(), new Watershed(graph)];
  for (let tile = all.length - 1; tile >= 0; tile--) {
    if (all[tile]) continue;
    joints.find(graph, tile);
    all[tile] = watershed.cut(tile, joints);
    all[tile].passes = passesOf(graph, tile, joints, all);
    holders[tile].regions = all[tile];
  }
  return all;
}
