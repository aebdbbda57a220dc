import { SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { IntegerList } from '../arrays.ts';
import type { CellIndex } from './cell-index.ts';
import type { Polygons } from './polygons.ts';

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
    for (let across = 0; across < 2; across++) {
      const along = 1 - across;
      const edge = subcells[4 * polygon + 2 + across];
      const from = subcells[4 * polygon + along];
      const to = subcells[4 * polygon + 2 + along];
      for (let cell = from >> 3; cell << 3 < to; cell++) {
        const slot = across ? index.slot(cell, edge >> 3) : index.slot(edge >> 3, cell);
        for (let i = index.starts[slot]; i < index.starts[slot + 1]; i++) {
          const other = index.polygons[i];
          if (subcells[4 * other + across] !== edge) continue;
          const start = Math.max(from, subcells[4 * other + along]);
          const end = Math.min(to, subcells[4 * other + 2 + along]);
          if (start >= end || start >> 3 !== cell) continue;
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
  const [starts, targets] = [new Int32Array(nodes + 1), new Int32Array(pairs.length)];
  for (let i = 0; i < pairs.length; i++) starts[pairs[i]]++;
  for (let node = 1; node <= nodes; node++) starts[node] += starts[node - 1];
  for (let i = 0; i < pairs.length; i++) targets[--starts[pairs[i]]] = pairs[i ^ 1];
  return { starts, targets };
}
