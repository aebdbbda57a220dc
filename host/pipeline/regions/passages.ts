// Chooses which of a slab's patches to keep.
//
// A pinch point is a place, such as a narrow door, where the robot fits only in a part of a cell. The kernels cut the
// cells there into patches. Patches make many polygons, and most of them only sharpen a corner, so a slab keeps only
// its passages: the ways through patches that lead somewhere.
//
//     W W W . # # # # W W      W  whole cells
//     W W W o o o o o W W      o  patches that are kept, because they join two areas of whole cells
//     W W W . # # # # W W      .  patches that are dropped
//                              #  wall
//
// A terminal is an area of whole nodes, or an exit to the next slab. A search spreads from all terminals at once
// (passage-forest.ts). Where two of its trees meet, there is a way between their terminals. As in Kruskal's
// algorithm, these ways are taken cheapest first, and one is kept if it joins terminals that were still apart.
import type { Scratch } from '../scratch.ts';
import { PassageForest } from './passage-forest.ts';
import { MOVES, NO_NODE, PARTIAL, type PinchGraph, TURN_LEFT } from './pinch-graph.ts';

/** A dead end is kept when it is this many cells deep. */
const DEAD_END_CELLS = 4;
/** A way's channels are kept for this many cells around it, so that the robot can walk up to it without weaving. */
const RUN_UP_CELLS = 4;

/**
 * Sets in `kept`, by span and word, the channels whose patches the slab needs: those on and beside the ways that join
 * its terminals, and those that lead into deep dead ends.
 */
export function selectPassages(graph: PinchGraph, kept: Int32Array, scratch: Scratch): void {
  const forest = new PassageForest(graph, scratch);
  const { parents, meetings } = forest;
  /** For each node, 0, or 1 + the length of the longest run-up that has been kept from it. */
  const runUps = scratch.uninitialized('runUps', parents.length).fill(0);

  function keepRunUp(node: number, cells: number): void {
    if (node === NO_NODE || runUps[node] > cells || !graph.is(PARTIAL, node)) return;
    runUps[node] = cells + 1;
    graph.addTo(kept, node);
    if (cells === 0) return;
    for (let direction = 0; direction < 4; direction++) keepRunUp(graph.after(node, direction), cells - 1);
  }

  /** Keeps the way from a node back to its terminal, with one channel on each side of it. */
  function keepWayTo(end: number): void {
    for (let node = end; node !== NO_NODE && graph.is(PARTIAL, node); node = parents[node]) {
      for (let turn = TURN_LEFT; turn < MOVES; turn++) {
        const beside = graph.after(node, turn);
        if (beside !== NO_NODE) graph.addTo(kept, beside);
      }
      keepRunUp(node, RUN_UP_CELLS);
    }
  }

  /** How many cells lie between a node and its terminal, or the first kept node on the way there. */
  function depthOf(end: number): number {
    let cells = 0;
    for (let node = end; parents[node] !== NO_NODE && !graph.isIn(kept, node); node = parents[node]) {
      if (node >> graph.shift !== parents[node] >> graph.shift) cells++;
    }
    return cells;
  }

  meetings.sort((first, second) => first.cost - second.cost);
  for (const { node, move } of meetings) {
    if (!forest.join(node, move)) continue;
    keepWayTo(node);
    keepWayTo(graph.after(node, move));
  }
  for (const exit of graph.exits) keepWayTo(exit);
  const farthestFirst = forest.reached.toReversed();
  for (const end of farthestFirst) {
    if (depthOf(end) >= DEAD_END_CELLS) keepWayTo(end);
  }
}
