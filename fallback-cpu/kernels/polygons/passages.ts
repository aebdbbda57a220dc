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
//
// Where patches come in two sizes, a way gets the fine ones only if one of its moves needs them.
import { Arena } from '../common/arena';
import { Words } from '../common/words';
import { findExits } from './exits';
import { bitOf, wordOf } from './heightfield';
import { MOVE_BITS, MOVE_SHIFT, PassageForest } from './passage-forest';
import { NO_NODE, PARTIAL, PinchGraph, TURN_LEFT } from './pinch-graph';

/** A dead end is kept when it is this many cells deep, or if it needs the fine patches, that many. */
const DEAD_END_CELLS = 4;
const FINE_DEAD_END_CELLS = 8;
/** A way's channels are kept for this many cells around it, so that the robot can walk up to it without weaving. */
const RUN_UP_CELLS = 4;
const FINE_RUN_UP_CELLS = 1;

/**
 * Marks in the graph's posture the channels whose patches the slab needs: those on and beside the ways that join its
 * terminals, and those that lead into deep dead ends.
 */
export function selectPassages(arena: Arena, graph: PinchGraph): void {
  const exits = findExits(arena, graph);
  const forest = PassageForest.grow(arena, graph, exits);
  const ways = Ways.make(arena, forest);

  while (forest.meetings.length) {
    const meeting = forest.meetings.pop();
    const node = meeting >> MOVE_SHIFT;
    const move = meeting & MOVE_BITS;
    if (!forest.join(node, move)) continue;
    const other = graph.after(node, move);
    const isFine = !graph.isCoarse(node, move) || ways.needsFine(node) || ways.needsFine(other);
    ways.keep(node, isFine);
    ways.keep(other, isFine);
  }
  for (let i = 0; i < exits.length; i += 2) {
    // A way may enter and leave the slab in one node, which is then the exit of two directions.
    const isWay = graph.is(PARTIAL, exits[i]) && forest.movesBack[exits[i]] !== exits[i + 1];
    if (isWay) ways.keep(exits[i], !graph.isCoarse(exits[i], exits[i + 1]) || ways.needsFine(exits[i]));
  }
  for (let i = forest.reached.length - 1; i >= 0; i--) {
    const end = forest.reached[i];
    const depth = ways.depthOf(end);
    if (depth < DEAD_END_CELLS) continue;
    const isFine = ways.needsFine(end);
    if (!isFine || depth >= FINE_DEAD_END_CELLS) ways.keep(end, isFine);
  }
}

/** The ways that lead from partial nodes back to their terminals. */
@unmanaged
@final
class Ways {
  graph: PinchGraph;
  forest: PassageForest;
  /** For each node and each size of patch, 0, or 1 + the length of the longest run-up that has been kept from it. */
  runUps: Words;

  static make(arena: Arena, forest: PassageForest): Ways {
    const ways = arena.make<Ways>();
    ways.forest = forest;
    ways.graph = forest.graph;
    ways.runUps = arena.filled((2 * forest.graph.refinedCount) << forest.graph.shift, 0);
    return ways;
  }

  /** Keeps a way, with its run-up and one channel on each side of it. */
  keep(end: i32, isFine: bool): void {
    const graph = this.graph;
    for (let node = end; this.isPartial(node); node = this.forest.parentOf(node)) {
      for (let turns = (graph.movesFrom(node) >> TURN_LEFT) << TURN_LEFT; turns; turns &= turns - 1)
        if (graph.isCoarse(node, ctz(turns))) this.keepNode(graph.after(node, ctz(turns)), false);
      this.keepRunUp(node, RUN_UP_CELLS, false);
      if (isFine) this.keepRunUp(node, FINE_RUN_UP_CELLS, true);
    }
  }

  needsFine(end: i32): bool {
    for (let node = end; this.isPartial(node); node = this.forest.parentOf(node)) {
      if (!this.graph.isCoarse(node, this.forest.movesBack[node])) return true;
    }
    return false;
  }

  /** How many cells lie between a node and its terminal, or the first kept node on the way there. */
  depthOf(end: i32): i32 {
    let cells = 0;
    for (let node = end; this.isPartial(node) && !this.isKept(node); node = this.forest.parentOf(node))
      cells += i32(this.forest.movesBack[node] < TURN_LEFT);
    return cells;
  }

  private keepRunUp(node: i32, cells: i32, isFine: bool): void {
    const at = 2 * node + i32(isFine);
    if (this.runUps[at] > cells) return;
    this.runUps[at] = cells + 1;
    this.keepNode(node, isFine);
    for (let steps = cells ? this.graph.movesFrom(node) & 15 : 0; steps; steps &= steps - 1) {
      const next = this.graph.after(node, ctz(steps));
      if (!this.isPartial(next) || this.runUps[2 * next + i32(isFine)] >= cells) continue;
      if (isFine || this.graph.isCoarse(node, ctz(steps))) this.keepRunUp(next, cells - 1, isFine);
    }
  }

  private keepNode(node: i32, isFine: bool): void {
    const posture = this.graph.posture;
    const channel = this.graph.channelOf(node);
    const at = posture.keptAt(this.graph.spanOf(node), wordOf(channel));
    posture.kept[at] |= bitOf(channel);
    if (isFine) posture.keptFine[at] |= bitOf(channel);
  }

  @inline private isKept(node: i32): bool {
    const posture = this.graph.posture;
    const channel = this.graph.channelOf(node);
    return (posture.kept[posture.keptAt(this.graph.spanOf(node), wordOf(channel))] & bitOf(channel)) !== 0;
  }

  @inline private isPartial(node: i32): bool {
    return node !== NO_NODE && this.graph.is(PARTIAL, node);
  }
}
