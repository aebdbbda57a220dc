// Cuts a tile into regions, as a watershed does. A sector stands the higher, the more yaws it has. From the highest down,
// each joins the neighbour of its own speed that it shares the most yaws with. One that has no such neighbour nearby is a
// *peak*, and begins a region.
//
// Open ground, where every yaw fits, is a plateau. Its small polygons come first, because those lie at the corners of
// obstacles, where routes bend. All lengths are whole numbers, so that a tile is cut alike wherever the mesh's origin is.
import { SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { countOf } from './arcs.ts';
import { ARC, FROM, JOINT_WORDS, type Joints, NEXT, NO_JOINT, SIDE, TO } from './joints.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from './polygons.ts';
import type { Sectors } from './sectors.ts';
import { cornerX, cornerY } from './slab.ts';
import { PEAK_CENTRE, PEAK_SECTOR, PEAK_WORDS, type TileRegions, WITHIN } from './tile-regions.ts';

/** How far a region reaches, in half subcells: from its peak, and from its open ground into the slivers along a wall. */
const REACH = 2 * 4 * SUBCELLS_ACROSS;
/** A gate with less than this share of the yaws on both of its sides is a *bottleneck*. */
export const BOTTLENECK_SHARE = 0.5;
/** A sort key has this much room for a polygon's area in subcells. */
const AREAS = 2 ** 19;
const NO_PASSES = new Int32Array(0);

/** Its arrays serve tile after tile. They have an entry for each sector, counted from the tile's first. */
export class Watershed {
  readonly #graph: Sectors;
  readonly #keys: Float64Array;
  /** Its place in the order from the highest down. */
  readonly #ranks: Int32Array;
  readonly #centres: Int32Array;
  /** The sector that it has joined, and the one that its reach is measured from. */
  readonly #parents: Int32Array;
  readonly #origins: Int32Array;
  /** The first of its joints that lead up. */
  readonly #firstJoints: Int32Array;

  constructor(graph: Sectors) {
    const { tileSectors } = graph.polygons;
    const most = tileSectors.reduce((most, end, i) => (i ? Math.max(most, end - tileSectors[i - 1]) : 0), 0);
    this.#graph = graph;
    this.#keys = new Float64Array(most);
    this.#ranks = new Int32Array(most);
    this.#centres = new Int32Array(most);
    this.#parents = new Int32Array(most);
    this.#origins = new Int32Array(most);
    this.#firstJoints = new Int32Array(most);
  }

  /** The `joints` are that tile's. It has no passes yet. */
  cut(tile: number, joints: Joints): TileRegions {
    const first = this.#graph.polygons.tileSectors[tile];
    const count = this.#graph.polygons.tileSectors[tile + 1] - first;
    const order = this.#rank(tile, first, count);
    const { words, end } = joints;
    const firstJoints = this.#firstJoints.fill(NO_JOINT, 0, count);
    for (let joint = 0; joint < end; joint += JOINT_WORDS) {
      if (words[joint + SIDE] !== WITHIN) continue;
      const lower = this.#lowerOf(words[joint + FROM] - first, words[joint + TO] - first);
      words[joint + NEXT] = firstJoints[lower];
      firstJoints[lower] = joint;
    }
    for (let rank = 0; rank < count; rank++) this.#flood(order[rank] | 0, first, words);
    return this.#regions(count);
  }

  /** The sectors, from the highest down. */
  #rank(tile: number, first: number, count: number): Float64Array {
    const { polygons, polygonOf, sectorArcs, arcYaws } = this.#graph;
    const { subcells, tiles } = polygons;
    const keys = this.#keys.subarray(0, count);
    for (let i = 0; i < count; i++) {
      const box = 4 * polygonOf[first + i];
      const area = polygons.subcellArea(polygonOf[first + i]);
      const lacked = arcYaws.total - countOf(sectorArcs[first + i]);
      keys[i] = (lacked * AREAS + (lacked ? AREAS - area : area)) * count + i;
      const x = subcells[box + MIN_X] + subcells[box + MAX_X] - 2 * tiles.subcells * tiles.xs[tile];
      const y = subcells[box + MIN_Y] + subcells[box + MAX_Y] - 2 * tiles.subcells * tiles.ys[tile];
      this.#centres[i] = x | (y << 16);
    }
    keys.sort();
    for (let rank = 0; rank < count; rank++) {
      keys[rank] -= count * Math.floor(keys[rank] / count);
      this.#ranks[keys[rank] | 0] = rank;
    }
    return keys;
  }

  #flood(own: number, first: number, joints: Int32Array): void {
    const { sectorArcs, slowdowns } = this.#graph;
    const { total } = this.#graph.arcYaws;
    const parents = this.#parents;
    const origins = this.#origins;
    const isSliver = countOf(sectorArcs[first + own]) < total;
    parents[own] = origins[own] = own;
    for (let joint = this.#firstJoints[own], widest = 0; joint !== NO_JOINT; joint = joints[joint + NEXT]) {
      const other = joints[joint + FROM] + joints[joint + TO] - 2 * first - own;
      if (countOf(joints[joint + ARC]) <= widest) continue;
      if (slowdowns && slowdowns.least[first + other] !== slowdowns.least[first + own]) continue;
      const origin = isSliver && countOf(sectorArcs[first + other]) === total ? own : origins[other];
      if (!this.#isNear(origin, own)) continue;
      parents[own] = other;
      origins[own] = origin;
      widest = countOf(joints[joint + ARC]);
    }
    // The mesh's jagged edges make many small peaks. One that no bottleneck parts from a higher one nearby is merged.
    for (let joint = this.#firstJoints[own]; joint !== NO_JOINT && isSliver; joint = joints[joint + NEXT]) {
      const a = this.#peakOf(joints[joint + FROM] - first);
      const b = this.#peakOf(joints[joint + TO] - first);
      if (a === b) continue;
      const low = this.#lowerOf(a, b);
      const yaws = countOf(sectorArcs[first + low]);
      if (yaws < total && countOf(joints[joint + ARC]) >= BOTTLENECK_SHARE * yaws && this.#isNear(a, b))
        parents[low] = a + b - low;
    }
  }

  /** They are numbered in the order of their peaks. */
  #regions(count: number): TileRegions {
    const regionOf = new Int32Array(count);
    let regions = 0;
    for (let i = 0; i < count; i++) if (this.#parents[i] === i) regionOf[i] = regions++;
    const peaks = new Int32Array(PEAK_WORDS * regions);
    for (let i = 0; i < count; i++) {
      const region = (regionOf[i] = regionOf[this.#peakOf(i)]);
      if (this.#parents[i] !== i) continue;
      peaks[PEAK_WORDS * region + PEAK_SECTOR] = i;
      peaks[PEAK_WORDS * region + PEAK_CENTRE] = this.#centres[i];
    }
    return { regionOf, peaks, passes: NO_PASSES };
  }

  #peakOf(sector: number): number {
    const parents = this.#parents;
    while (parents[sector] !== sector) sector = parents[sector] = parents[parents[sector]];
    return sector;
  }

  #lowerOf(a: number, b: number): number {
    return this.#ranks[a] > this.#ranks[b] ? a : b;
  }

  #isNear(a: number, b: number): boolean {
    const centres = this.#centres;
    return (
      Math.abs(cornerX(centres[a]) - cornerX(centres[b])) <= REACH &&
      Math.abs(cornerY(centres[a]) - cornerY(centres[b])) <= REACH
    );
  }
}
