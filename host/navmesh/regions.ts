// Cuts a slab into *regions*, as a watershed does. A sector stands the higher, the more yaws it has. From the highest down,
// each joins the neighbour of its own speed that it shares the most yaws with. One that has no such neighbour nearby is a *peak*, and
// begins a region.
//
// Open ground, where every yaw fits, is a plateau. Its small polygons come first, because those lie at the corners of
// obstacles, where routes bend.
import { SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { countOf } from './arcs.ts';
import type { Graph } from './graph.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from './polygons.ts';
import type { Slab } from './slab.ts';

/** How far a region reaches, in cells: from its peak, and from its open ground into the slivers along a wall. */
const REGION_CELLS = 4;
/** A gate with less than this share of the yaws on both of its sides is a pinch point. */
export const PINCH_SHARE = 0.5;
const UNSEEN = -1;

/** A slab's regions depend on it alone, and one mesh of a live map shares most of its slabs with the next. */
const known = new WeakMap<Slab, Int32Array>();

/** For each of a slab's sectors, from `first` up to `end`, the peak of its region. Both are counted from `first`. */
export function peaksOf(graph: Graph, slab: Slab, first: number, end: number): Int32Array {
  if (!known.has(slab)) known.set(slab, watershed(graph, first, end));
  return known.get(slab)!;
}

function watershed(graph: Graph, first: number, end: number): Int32Array {
  const { gates, polygons, polygonOf, sectorArcs, arcYaws, slowdowns } = graph;
  const { subcells } = polygons;
  const count = end - first;
  // Whole numbers, so that a slab is cut alike wherever the mesh's origin is. Centres are in half subcells.
  const reach = 2 * REGION_CELLS * SUBCELLS_ACROSS;
  const [yaws, xs, ys, sizes] = [0, 1, 2, 3].map(() => new Int32Array(count));
  for (let i = 0; i < count; i++) {
    const box = 4 * polygonOf[first + i];
    const area = (subcells[box + MAX_X] - subcells[box + MIN_X]) * (subcells[box + MAX_Y] - subcells[box + MIN_Y]);
    yaws[i] = countOf(sectorArcs[first + i]);
    xs[i] = subcells[box + MIN_X] + subcells[box + MAX_X];
    ys[i] = subcells[box + MIN_Y] + subcells[box + MAX_Y];
    sizes[i] = yaws[i] === arcYaws.total ? -area : area;
  }
  const compare = (a: number, b: number) => yaws[b] - yaws[a] || sizes[b] - sizes[a] || a - b;
  const isNear = (a: number, b: number) => Math.abs(xs[a] - xs[b]) <= reach && Math.abs(ys[a] - ys[b]) <= reach;

  const parents = new Int32Array(count).fill(UNSEEN);
  const peakOf = (i: number): number => (parents[i] === i ? i : (parents[i] = peakOf(parents[i])));
  /** Where a sector's reach is measured from. */
  const origins = new Int32Array(count);
  for (const i of Array.from(yaws.keys()).sort(compare)) {
    const [firstGate, endGate] = [gates.first(first + i), gates.end(first + i)];
    parents[i] = origins[i] = i;
    for (let gate = firstGate, widest = 0; gate < endGate; gate++) {
      const other = gates.targets[gate] - first;
      if (other < 0 || other >= count || parents[other] === UNSEEN || countOf(gates.arcs[gate]) <= widest) continue;
      if (slowdowns && slowdowns.least[first + other] !== slowdowns.least[first + i]) continue;
      const origin = yaws[other] === arcYaws.total && yaws[i] < arcYaws.total ? i : origins[other];
      if (!isNear(origin, i)) continue;
      parents[i] = other;
      origins[i] = origin;
      widest = countOf(gates.arcs[gate]);
    }
    // The mesh's jagged edges make many small peaks. One that no pinch point parts from a higher one nearby is merged.
    for (let gate = firstGate; gate < endGate; gate++) {
      const other = gates.targets[gate] - first;
      if (other < 0 || other >= count || parents[other] === UNSEEN) continue;
      const [own, others] = [peakOf(i), peakOf(other)];
      const low = compare(own, others) > 0 ? own : others;
      const high = own + others - low;
      const isPinched = countOf(gates.arcs[gate]) < PINCH_SHARE * yaws[low];
      if (yaws[low] < arcYaws.total && !isPinched && isNear(low, high)) parents[low] = high;
    }
  }
  return parents.map((_, i) => peakOf(i));
}
