// A *portal* is a stretch of edge that two polygons share, and that the robot can cross. The robot's footprint covers the
// next cell, so where it fits on both sides and the heights agree, the ground between is linked.
import { SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { riseBetweenCells, type Robot } from '../robot/robot.ts';
import { MAX_X, type Polygons } from './polygons.ts';
import { NO_TILE } from './tiles.ts';

/** In metres. Heights are rounded differently from each origin, which must not decide a tie. */
const ROUNDING = 1e-7;

/** The polygons of a tile that have a side on the same line are linked into a list, when that side is first asked for. */
export class Portals {
  /** What `beyond` has found. */
  readonly found: number[] = [];
  readonly #polygons: Polygons;
  readonly #subcell: number;
  readonly #rise: number;
  /** One more than the first polygon of each tile, side and line, and than the next one after each polygon and side. */
  readonly #firsts: Int32Array;
  readonly #nexts: Int32Array;
  readonly #isLinked: Uint8Array;

  constructor(polygons: Polygons, robot: Robot, cellSize: number) {
    const { tiles } = polygons;
    this.#polygons = polygons;
    this.#subcell = cellSize / SUBCELLS_ACROSS;
    // Each plane may be off by a quarter of a cell, and is followed for half a cell past its last cell's centre.
    this.#rise = riseBetweenCells(robot, cellSize) + cellSize * (0.5 + Math.tan(robot.maxSlope)) + ROUNDING;
    this.#firsts = new Int32Array(4 * tiles.count * (tiles.subcells + 1));
    this.#nexts = new Int32Array(4 * tiles.polygonCount);
    this.#isLinked = new Uint8Array(4 * tiles.count);
  }

  /** Finds the polygons to which a portal leads from one side of a polygon, and returns how many there are. */
  beyond(polygon: number, side: number): number {
    const { subcells, tiles, tileOf } = this.#polygons;
    const along = 1 - (side & 1);
    const edge = subcells[4 * polygon + side];
    const isOnBorder = edge === this.#lowSideOf(tileOf[polygon], side) + (side < MAX_X ? 0 : tiles.subcells);
    const tile = isOnBorder ? tiles.beside(tileOf[polygon], side) : tileOf[polygon];
    if (tile === NO_TILE) return 0;

    const from = subcells[4 * polygon + along];
    const to = subcells[4 * polygon + 2 + along];
    const first = this.#firsts[this.#listsOf(tile, side ^ 2) + edge];
    let count = 0;
    for (let other = first - 1; other >= 0; other = this.#nexts[4 * other + (side ^ 2)] - 1) {
      const otherFrom = subcells[4 * other + along];
      const otherTo = subcells[4 * other + 2 + along];
      // The AND is negative only if both are, which saves a branch that is hard to predict.
      if (((otherFrom - to) & (from - otherTo)) >= 0) continue;
      const middle = Math.max(from, otherFrom) + Math.min(to, otherTo);
      if (this.#isLevel(polygon, other, along ? 2 * edge : middle, along ? middle : 2 * edge))
        this.found[count++] = other;
    }
    return count;
  }

  /** What is added to a line's place to give its entry of `#firsts`. */
  #listsOf(tile: number, side: number): number {
    const { subcells, tiles } = this.#polygons;
    const lists = (4 * tile + side) * (tiles.subcells + 1) - this.#lowSideOf(tile, side);
    if (this.#isLinked[4 * tile + side]) return lists;
    this.#isLinked[4 * tile + side] = 1;
    this.#polygons.read(tile);
    for (let polygon = tiles.starts[tile + 1] - 1; polygon >= tiles.starts[tile]; polygon--) {
      this.#nexts[4 * polygon + side] = this.#firsts[lists + subcells[4 * polygon + side]];
      this.#firsts[lists + subcells[4 * polygon + side]] = polygon + 1;
    }
    return lists;
  }

  /** The least x or y of a tile, whichever is constant along a side. */
  #lowSideOf(tile: number, side: number): number {
    const { tiles } = this.#polygons;
    return tiles.subcells * (side & 1 ? tiles.ys[tile] : tiles.xs[tile]);
  }

  /** The middle of the shared stretch is given in half subcells. */
  #isLevel(polygon: number, other: number, halvesX: number, halvesY: number): boolean {
    const x = this.#subcell * (halvesX / 2);
    const y = this.#subcell * (halvesY / 2);
    return Math.abs(this.#polygons.heightAt(polygon, x, y) - this.#polygons.heightAt(other, x, y)) <= this.#rise;
  }
}
