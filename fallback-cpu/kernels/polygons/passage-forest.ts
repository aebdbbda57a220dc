// The roomiest way from a terminal to each partial node of a pinch graph. See passages.ts for the terms.
//
// A symmetric footprint has nodes for one period of channels only: a rectangle at 180° uses the node for 0°. But to
// reach a node facing forwards is not the same as to reach it facing backwards. So each terminal has two copies, and
// a way that turns past the end of the period changes from one copy to the other.
import { Arena } from '../common/arena';
import { Heap, List, rootOf } from '../common/containers';
import { Words } from '../common/words';
import { COARSE, FINE } from './fits';
import { MOVES, NO_MOVE, NO_NODE, PARTIAL, PinchGraph, TURN_LEFT, WHOLE } from './pinch-graph';

/** A node and a move from it are one word, with the move in the low bits. */
export const MOVE_SHIFT = 3;
export const MOVE_BITS = (1 << MOVE_SHIFT) - 1;

/** A node that has only fine patches costs this many times as much, and each further level multiplies that again. */
const FINE_COST = 4;
/** And so does one whose patches are in several pieces, since a way may enter one piece and leave from another. */
const PIECES_COST = 32;

@unmanaged
@final
export class PassageForest {
  graph: PinchGraph;
  /** For each partial node that was reached, the move that leads on toward its terminal, or out of the slab. */
  movesBack: Words;
  /** Those nodes, nearest to a terminal first. */
  reached: List;
  /** The moves that lead from one tree into another, by the cost of the whole way between their terminals. */
  meetings: Heap;
  /** For each node, twice the number of its terminal's first node, plus the copy: 0 or 1. */
  roots: Words;
  costs: Words;
  /** Disjoint sets of the roots that are joined so far. */
  groups: Words;
  queue: Heap;

  static grow(arena: Arena, graph: PinchGraph, exits: List): PassageForest {
    const nodes = graph.spans.length << graph.shift;
    const mostPartial = graph.refinedCount * graph.channels;
    const forest = arena.make<PassageForest>();
    forest.graph = graph;
    forest.roots = arena.filled(nodes, <u8>NO_NODE);
    forest.costs = arena.words(nodes);
    forest.movesBack = arena.words(nodes);
    forest.groups = arena.words(2 * nodes);
    forest.reached = List.make(arena, mostPartial);
    forest.queue = Heap.make(arena, mostPartial);
    forest.meetings = Heap.make(arena, MOVES * mostPartial);

    forest.joinWholeNodes(List.make(arena, nodes));
    forest.seed(exits);
    forest.search();
    forest.searchIslands();
    return forest;
  }

  /** Joins the terminals of the two ends of a move. Returns whether they were apart. */
  join(node: i32, move: i32): bool {
    const here = this.roots[node];
    const there = this.rootAfter(node, move);
    const groups = this.groups;
    if (rootOf(groups, here) === rootOf(groups, there)) return false;
    groups[rootOf(groups, here)] = rootOf(groups, there);
    groups[rootOf(groups, here ^ 1)] = rootOf(groups, there ^ 1);
    return true;
  }

  /** The next node on the way from a partial node to its terminal, or `NO_NODE`. */
  @inline parentOf(node: i32): i32 {
    return this.graph.after(node, this.movesBack[node]);
  }

  /**
   * Groups the whole nodes into terminals. A run is a range of consecutive channels that are all whole in one cell. The
   * robot can turn freely within it, so its nodes share a root.
   */
  private joinWholeNodes(runStarts: List): void {
    const graph = this.graph;
    const roots = this.roots;
    for (let cell = 0; cell < graph.spans.length; cell++) {
      const first = cell << graph.shift;
      const last = first + graph.channels - 1;
      for (let node = graph.nextIn(WHOLE, first, last); node <= last; node = graph.nextIn(WHOLE, node + 1, last)) {
        const beginsRun = node === first || roots[node - 1] === NO_NODE;
        if (beginsRun) runStarts.push(node);
        roots[node] = beginsRun ? this.newRoot(node) : roots[node - 1];
        this.costs[node] = 0;
      }
      const wrapsAround = roots[first] !== NO_NODE && roots[last] !== NO_NODE;
      if (wrapsAround) this.join(last, TURN_LEFT);
    }
    // Runs in neighbouring cells are joined if they share a channel. In that case they also share the first channel of
    // one of them, so it is enough to try a step from the start of each run.
    for (let i = 0; i < runStarts.length; i++) {
      const start = runStarts[i];
      for (let steps = graph.movesFrom(start) & 15; steps; steps &= steps - 1)
        if (this.rootAfter(start, ctz(steps)) !== NO_NODE) this.join(start, ctz(steps));
    }
  }

  /** Queues the exits, and the partial nodes that are one move from a whole node. */
  private seed(exits: List): void {
    const graph = this.graph;
    const roots = this.roots;
    for (let i = 0; i < exits.length; i += 2) {
      const exit = exits[i];
      if (roots[exit] === NO_NODE) this.attach(exit, exits[i + 1], this.newRoot(exit), 0);
    }
    for (let cell = 0; cell < graph.refinedCount; cell++) {
      const first = cell << graph.shift;
      const last = first + graph.channels - 1;
      for (let node = graph.nextIn(PARTIAL, first, last); node <= last; node = graph.nextIn(PARTIAL, node + 1, last)) {
        for (let moves = graph.movesFrom(node); moves && roots[node] === NO_NODE; moves &= moves - 1) {
          const move = ctz(moves);
          const next = graph.after(node, move);
          if (next !== NO_NODE && graph.is(WHOLE, next))
            this.attach(node, move, this.rootAfter(node, move), this.costOf(node));
        }
      }
    }
  }

  /** Ground that is narrow throughout has no terminal, so its first node with coarse patches serves as one. */
  private searchIslands(): void {
    const graph = this.graph;
    for (let cell = 0; cell < graph.refinedCount; cell++) {
      const first = cell << graph.shift;
      const last = first + graph.channels - 1;
      for (let node = graph.nextIn(PARTIAL, first, last); node <= last; node = graph.nextIn(PARTIAL, node + 1, last)) {
        if (this.roots[node] !== NO_NODE || !graph.fits.holding(graph.spanOf(node), graph.channelOf(node), COARSE, 0))
          continue;
        this.attach(node, NO_MOVE, this.newRoot(node), 0);
        this.search();
      }
    }
  }

  /** Dijkstra's search. A move's cost depends only on the node that it enters, so the first way to a node is the best. */
  private search(): void {
    const graph = this.graph;
    const roots = this.roots;
    while (this.queue.length) {
      const node = this.queue.pop();
      this.reached.push(node);
      const group = rootOf(this.groups, roots[node]);
      for (let moves = graph.movesFrom(node); moves; moves &= moves - 1) {
        const move = ctz(moves);
        const next = graph.after(node, move);
        if (next === NO_NODE) continue;
        const copyChange = graph.passesPeriod(node, move);
        if (roots[next] === NO_NODE) {
          const back = move ^ (move < TURN_LEFT ? 2 : 1);
          this.attach(next, back, roots[node] ^ copyChange, this.costs[node] + this.costOf(next));
        } else if (rootOf(this.groups, roots[next] ^ copyChange) !== group) {
          this.meetings.push((node << MOVE_SHIFT) | move, this.costs[node] + this.costs[next]);
        }
      }
    }
  }

  @inline private newRoot(node: i32): i32 {
    const root = 2 * node;
    this.groups[root] = root;
    this.groups[root + 1] = root + 1;
    return root;
  }

  /** A node costs more the fewer of its patches fit, which steers ways to where there is room, and to coarse levels. */
  private costOf(node: i32): i32 {
    const fits = this.graph.fits;
    const span = this.graph.spanOf(node);
    const channel = this.graph.channelOf(node);
    const fine = fits.holding(span, channel, FINE, 0);
    let level = FINE;
    let holding = fine;
    while (!holding && level < fits.finestLevel) holding = fits.holdingAny(span, channel, ++level);
    const patches = fits.refinement * fits.refinement;
    const cost = (patches / 4 + patches - <i32>popcnt(holding)) << (2 * (level - FINE));
    const isOnePiece = fits.isSplit(span, channel)
      ? fits.isOnePiece(span, channel, fits.finestLevel)
      : fits.pieceOf(fine & (0 - fine), fine) === fine;
    if (!isOnePiece) return PIECES_COST * cost;
    return fits.coarsened(fine) ? cost : FINE_COST * cost;
  }

  @inline private attach(node: i32, moveBack: i32, root: i32, cost: i32): void {
    this.roots[node] = root;
    this.movesBack[node] = moveBack;
    this.costs[node] = cost;
    this.queue.push(node, cost);
  }

  /** The root of the node after a possible move, in the copy that the move arrives at. `NO_NODE` if it has none. */
  private rootAfter(node: i32, move: i32): i32 {
    const next = this.graph.after(node, move);
    if (next === NO_NODE || this.roots[next] === NO_NODE) return NO_NODE;
    return this.roots[next] ^ this.graph.passesPeriod(node, move);
  }
}
