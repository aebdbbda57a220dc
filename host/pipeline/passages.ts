// Patches make many polygons, and most only sharpen a corner. This keeps the ones that lead somewhere.
import TinyQueue from 'tinyqueue';
import { DisjointSets } from '../disjoint-sets.ts';
import { MOVES, NO_NODE, PARTIAL, type PinchGraph, TURN_LEFT, WHOLE } from './pinch-graph.ts';
import type { Scratch } from './scratch.ts';

/** A dead end is kept when it is this many cells deep. */
const DEAD_END_CELLS = 4;
/** A way's channels are kept for this many cells around it, so that the robot can walk up to it without weaving. */
const RUN_UP_CELLS = 4;

/**
 * Sets in `kept`, by span and word, the channels whose patches a slab needs: those on and beside the ways that join
 * its terminals, which are the whole cells and the exits, and those that lead into deep dead ends.
 */
export function selectPassages(graph: PinchGraph, refinement: number, kept: Int32Array, scratch: Scratch): void {
  const { shift, exits } = graph;
  const forest = new Forest(graph, scratch);
  const { parents, order, meetings } = forest;
  forest.plantWholeCells();
  forest.grow(refinement);

  const extended = scratch.dirty('extended', parents.length).fill(0);
  const extend = (node: number, cells: number) => {
    if (node === NO_NODE || extended[node] > cells || !graph.is(PARTIAL, node)) return;
    extended[node] = cells + 1;
    graph.addTo(kept, node);
    for (let direction = 0; cells && direction < 4; direction++) extend(graph.after(node, direction), cells - 1);
  };
  const keepWayTo = (end: number) => {
    for (let node = end; node !== NO_NODE && graph.is(PARTIAL, node); node = parents[node]) {
      for (let move = TURN_LEFT; move < MOVES; move++) {
        const beside = graph.after(node, move);
        if (beside !== NO_NODE) graph.addTo(kept, beside);
      }
      extend(node, RUN_UP_CELLS);
    }
  };

  for (const { node, move } of meetings.sort((first, second) => first.cost - second.cost)) {
    if (!forest.join(node, move)) continue;
    keepWayTo(node);
    keepWayTo(graph.after(node, move));
  }
  for (const exit of exits) keepWayTo(exit);
  for (const end of order.reverse()) {
    let depth = 0;
    for (let node = end; parents[node] !== NO_NODE && !graph.isIn(kept, node); node = parents[node]) {
      if (node >> shift !== parents[node] >> shift) depth++;
    }
    if (depth >= DEAD_END_CELLS) keepWayTo(end);
  }
}

/**
 * The roomiest way from a terminal to each partial node. Half a turn is not the same as none, even for a footprint
 * that looks the same after it, so each terminal has two copies and a way that passes the period changes copy.
 */
class Forest {
  readonly parents: Int32Array;
  /** Partial nodes, nearest to a terminal first. */
  readonly order: number[] = [];
  /** The moves that lead from one tree into another. */
  readonly meetings: { cost: number; node: number; move: number }[] = [];
  readonly #graph: PinchGraph;
  /** For each node, twice its terminal's number, plus the copy. */
  readonly #roots: Int32Array;
  readonly #costs: Int32Array;
  readonly #groups: DisjointSets;

  constructor(graph: PinchGraph, scratch: Scratch) {
    const count = graph.spans.length << graph.shift;
    this.#graph = graph;
    this.parents = scratch.dirty('parents', count).fill(NO_NODE);
    this.#roots = scratch.dirty('roots', count).fill(NO_NODE);
    this.#groups = new DisjointSets(2 * count, scratch.dirty('groups', 2 * count));
    this.#costs = scratch.dirty('costs', count).fill(0);
  }

  /** Joins the terminals of the two ends of a move. Returns whether they were apart. */
  join(node: number, move: number): boolean {
    const [here, there] = [this.#roots[node], this.#rootAfter(node, move)];
    const wereApart = this.#groups.join(here, there);
    this.#groups.join(here ^ 1, there ^ 1);
    return wereApart;
  }

  /** Makes each run of whole channels a terminal, and joins those that touch. */
  plantWholeCells(): void {
    const graph = this.#graph;
    const roots = this.#roots;
    const runs: number[] = [];
    for (let first = 0; first < roots.length; first += 1 << graph.shift) {
      const last = first + graph.channels - 1;
      for (let node = first, root = NO_NODE; node <= last; node++) {
        if (!graph.is(WHOLE, node)) root = NO_NODE;
        else if (root === NO_NODE) root = 2 * runs[runs.push(node) - 1];
        roots[node] = root;
      }
      if (roots[first] !== NO_NODE && roots[last] !== NO_NODE) this.join(last, TURN_LEFT);
    }
    // Of two runs that overlap, one begins inside the other.
    for (const run of runs) {
      for (let direction = 0; direction < 4; direction++) {
        if (this.#rootAfter(run, direction) !== NO_NODE) this.join(run, direction);
      }
    }
  }

  /** Dijkstra's search. The cost lies in the node that is entered, so the first way to reach a node is the best. */
  grow(refinement: number): void {
    const graph = this.#graph;
    const roots = this.#roots;
    const groups = this.#groups;
    const costs = this.#costs;
    const queue = new TinyQueue<number>([], (a, b) => costs[a] - costs[b]);
    const attach = (node: number, parent: number, root: number) => {
      roots[node] = root;
      this.parents[node] = parent;
      costs[node] = parent === NO_NODE ? 0 : costs[parent] + refinement + graph.tightness(node);
      queue.push(node);
    };

    for (const exit of graph.exits) if (roots[exit] === NO_NODE) attach(exit, NO_NODE, 2 * exit);
    for (let first = 0; first < graph.refined << graph.shift; first += 1 << graph.shift) {
      for (let node = first; node < first + graph.channels; node++) {
        for (let move = 0; roots[node] === NO_NODE && graph.is(PARTIAL, node) && move < MOVES; move++) {
          const next = graph.after(node, move);
          if (next !== NO_NODE && graph.is(WHOLE, next)) attach(node, next, this.#rootAfter(node, move));
        }
      }
    }
    for (let node; (node = queue.pop()) !== undefined;) {
      this.order.push(node);
      const group = groups.find(roots[node]);
      for (let move = 0; move < MOVES; move++) {
        const next = graph.after(node, move);
        if (next === NO_NODE) continue;
        const flip = graph.passesPeriod(node, move);
        if (roots[next] === NO_NODE) attach(next, node, roots[node] ^ flip);
        else if (groups.find(roots[next] ^ flip) !== group)
          this.meetings.push({ cost: costs[node] + costs[next], node, move });
      }
    }
  }

  /** The terminal of the node after a move, as the node before it sees it. */
  #rootAfter(node: number, move: number): number {
    const next = this.#graph.after(node, move);
    return next === NO_NODE || this.#roots[next] === NO_NODE
      ? NO_NODE
      : this.#roots[next] ^ this.#graph.passesPeriod(node, move);
  }
}
