// A *portal* is a stretch of edge that two polygons share, and that the robot can cross.
import { SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { IntegerList } from '../base/arrays.ts';
import type { CellIndex } from './cell-index.ts';
import type { Polygons } from './polygons.ts';
import { SUBCELL_BITS } from './slab.ts';

/** The neighbours of node i are `targets[starts[i]]`, up to the next node's start. */
export interface Adjacency {
  starts: Int32Array;
  targets: Int32Array;
}

/**
 * Pairs of polygons that share a stretch of edge and are within `rise` of each other there. Tiles and slabs play no
 * part. The robot's footprint covers the next cell, so where it fits on both sides the ground between is linked.
 */
export function findPortals(polygons: Polygons, index: CellIndex, cellSize: number, rise: number): Int32Array {
  const { subcells } = polygons;
  const subcell = cellSize / SUBCELLS_ACROSS;
  const pairs = new IntegerList(8 * polygons.count);
  for (let polygon = 0; polygon < polygons.count; polygon++) {
    // Only the east and north edges are searched, so that each pair is found once.
    for (let across = 0; across < 2; across++) {
      const along = 1 - across;
      const edge = subcells[4 * polygon + 2 + across];
      const from = subcells[4 * polygon + along];
      const to = subcells[4 * polygon + 2 + along];
      const edgeCell = edge >> SUBCELL_BITS;
      for (let cell = from >> SUBCELL_BITS; cell << SUBCELL_BITS < to; cell++) {
        const slot = across ? index.slot(cell, edgeCell) : index.slot(edgeCell, cell);
        for (let i = index.starts[slot]; i < index.starts[slot + 1]; i++) {
          const other = index.polygons[i];
          if (subcells[4 * other + across] !== edge) continue;
          const start = Math.max(from, subcells[4 * other + along]);
          const end = Math.min(to, subcells[4 * other + 2 + along]);
          if (start >= end || start >> SUBCELL_BITS !== cell) continue;
          const x = subcell * (across ? (start + end) / 2 : edge);
          const y = subcell * (across ? edge : (start + end) / 2);
          if (Math.abs(polygons.heightAt(polygon, x, y) - polygons.heightAt(other, x, y)) > rise) continue;
          pairs.push(polygon);
          pairs.push(other);
        }
      }
    }
  }
  return pairs.values;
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
