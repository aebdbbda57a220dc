// A *portal* is a stretch of edge that two polygons share, and that the robot can cross.
import { SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { IntegerList } from '../base/arrays.ts';
import type { Polygons } from './polygons.ts';
import { NO_TILE } from './tiles.ts';

const NONE = -1;

/** The neighbours of node i are `targets[starts[i]]`, up to the next node's start. */
export interface Adjacency {
  starts: Int32Array;
  targets: Int32Array;
}

/**
 * Pairs of polygons that share a stretch of edge and are within `rise` of each other there. Tiles and slabs play no
 * part. The robot's footprint covers the next cell, so where it fits on both sides the ground between is linked.
 */
export function findPortals(polygons: Polygons, cellSize: number, rise: number): Int32Array {
  const pairs = new IntegerList(8 * polygons.count);
  const finder = new PortalFinder(polygons, cellSize / SUBCELLS_ACROSS, rise, pairs);
  // Only the east and north edges are searched, so that each pair is found once. The tile beyond those comes first.
  for (let across = 0; across < 2; across++) {
    for (let tile = polygons.tiles.xs.length - 1; tile >= 0; tile--) finder.search(tile, across);
  }
  return pairs.values;
}

/** Links the polygons of a tile that begin on the same line into a list, and looks there for those that end on it. */
class PortalFinder {
  readonly #polygons: Polygons;
  readonly #subcell: number;
  readonly #rise: number;
  readonly #pairs: IntegerList;
  /** The first polygon on each line of the current tile, and on the low side of each tile; and each one's next. */
  readonly #onLine: Int32Array;
  readonly #onSide: Int32Array;
  readonly #next: Int32Array;

  constructor(polygons: Polygons, subcell: number, rise: number, pairs: IntegerList) {
    this.#polygons = polygons;
    this.#subcell = subcell;
    this.#rise = rise;
    this.#pairs = pairs;
    this.#onLine = new Int32Array(polygons.tiles.subcells + 1);
    this.#onSide = new Int32Array(polygons.tiles.xs.length);
    this.#next = new Int32Array(polygons.count);
  }

  /** Finds the portals that are crossed along x if `across` is 0, and along y if it is 1. */
  search(tile: number, across: number): void {
    const { subcells, tiles } = this.#polygons;
    const onLine = this.#onLine.fill(NONE);
    const next = this.#next;
    const low = tiles.subcells * (across ? tiles.ys[tile] : tiles.xs[tile]);
    const beyond = tiles.at(tiles.xs[tile] + 1 - across, tiles.ys[tile] + across);
    if (beyond !== NO_TILE) onLine[tiles.subcells] = this.#onSide[beyond];
    for (let polygon = tiles.starts[tile + 1] - 1; polygon >= tiles.starts[tile]; polygon--) {
      const line = subcells[4 * polygon + across] - low;
      next[polygon] = onLine[line];
      onLine[line] = polygon;
    }
    this.#onSide[tile] = onLine[0];

    const along = 1 - across;
    for (let polygon = tiles.starts[tile]; polygon < tiles.starts[tile + 1]; polygon++) {
      const edge = subcells[4 * polygon + 2 + across];
      const from = subcells[4 * polygon + along];
      const to = subcells[4 * polygon + 2 + along];
      for (let other = onLine[edge - low]; other !== NONE; other = next[other]) {
        const otherFrom = subcells[4 * other + along];
        const otherTo = subcells[4 * other + 2 + along];
        // The AND is negative only if both are, which saves a branch that is hard to predict.
        if (((otherFrom - to) & (from - otherTo)) >= 0) continue;
        const middle = Math.max(from, otherFrom) + Math.min(to, otherTo);
        this.#addIfLevel(polygon, other, across ? middle : 2 * edge, across ? 2 * edge : middle);
      }
    }
  }

  /** The middle of the shared stretch is given in half subcells. */
  #addIfLevel(polygon: number, other: number, halvesX: number, halvesY: number): void {
    const x = this.#subcell * (halvesX / 2);
    const y = this.#subcell * (halvesY / 2);
    if (Math.abs(this.#polygons.heightAt(polygon, x, y) - this.#polygons.heightAt(other, x, y)) > this.#rise) return;
    this.#pairs.push(polygon);
    this.#pairs.push(other);
  }
}

/** Each pair leads both ways. */
export function adjacencyOf(pairs: Int32Array, nodes: number): Adjacency {
  const starts = new Int32Array(nodes + 1);
  const targets = new Int32Array(pairs.length);
  for (let i = 0; i < pairs.length; i++) starts[pairs[i]]++;
  for (let node = 1; node <= nodes; node++) starts[node] += starts[node - 1];
  for (let i = 0; i < pairs.length; i += 2) {
    const a = pairs[i];
    const b = pairs[i + 1];
    targets[--starts[a]] = b;
    targets[--starts[b]] = a;
  }
  return { starts, targets };
}
