// The roomiest way from a terminal to each partial node of a pinch graph. See passages.ts for the terms.
//
// A symmetric footprint has nodes for one period of channels only: a rectangle at 180° uses the node for 0°. But to
// reach a node facing forwards is not the same as to reach it facing backwards. So each terminal has two copies, and
// a way that turns past the end of the period changes from one copy to the other.
import TinyQueue from 'tinyqueue';
import { DisjointSets } from '../../base/disjoint-sets.ts';
import type { Scratch } from '../scratch.ts';
import { MOVES, NO_NODE, PARTIAL, type PinchGraph, TURN_LEFT, WHOLE } from './pinch-graph.ts';

/** A move that leads from one tree into another, and the cost of the whole way between their terminals. */
interface Meeting {
  cost: number;
  node: number;
  move: number;
}

export class PassageForest {
  /** For each node, the next one on the way to its terminal. */
  readonly parents: Int32Array;
  /** The nodes that the search reached, nearest to a terminal first. */
  readonly reached: number[] = [];
  readonly meetings: Meeting[] = [];
  readonly #graph: PinchGraph;
  /** For each node, twice the number of its terminal's first node, plus the copy: 0 or 1. */
  readonly #roots: Int32Array;
  readonly #costs: Int32Array;
  /** Which roots are joined so far. */
  readonly #groups: DisjointSets;
  readonly #queue: TinyQueue<number>;

  constructor(graph: PinchGraph, scratch: Scratch) {
    const count = graph.spans.length << graph.shift;
    const costs = scratch.uninitialized('costs', count).fill(0);
    this.#graph = graph;
    this.parents = scratch.uninitialized('parents', count).fill(NO_NODE);
    this.#roots = scratch.uninitialized('roots', count).fill(NO_NODE);
    this.#costs = costs;
    this.#groups = new DisjointSets(2 * count, scratch.uninitialized('groups', 2 * count));
    this.#queue = new TinyQueue<number>([], (a, b) => costs[a] - costs[b]);

    this.#joinWholeNodes();
    this.#seed();
    this.#search();
  }

  /** Joins the terminals of the two ends of a move. Returns whether they were apart. */
  join(node: number, move: number): boolean {
    const here = this.#roots[node];
    const there = this.#rootAfter(node, move);
    const wereApart = this.#groups.join(here, there);
    this.#groups.join(here ^ 1, there ^ 1);
    return wereApart;
  }

  /**
   * Groups the whole nodes into terminals. A run is a range of consecutive channels that are all whole in one cell. The
   * robot can turn freely within it, so its nodes share a root.
   */
  #joinWholeNodes(): void {
    const graph = this.#graph;
    const roots = this.#roots;
    const runStarts: number[] = [];
    for (let first = 0; first < roots.length; first += 1 << graph.shift) {
      const last = first + graph.channels - 1;
      let root = NO_NODE;
      for (let node = first; node <= last; node++) {
        if (!graph.is(WHOLE, node)) {
          root = NO_NODE;
        } else if (root === NO_NODE) {
          root = 2 * node;
          runStarts.push(node);
        }
        roots[node] = root;
      }
      const wrapsAround = roots[first] !== NO_NODE && roots[last] !== NO_NODE;
      if (wrapsAround) this.join(last, TURN_LEFT);
    }
    // Runs in neighbouring cells are joined if they share a channel. In that case they also share the first channel of
    // one of them, so it is enough to try a step from the start of each run.
    for (const start of runStarts) {
      for (let direction = 0; direction < 4; direction++) {
        if (this.#rootAfter(start, direction) !== NO_NODE) this.join(start, direction);
      }
    }
  }

  /** Queues the exits, and the partial nodes that are one move from a whole node. */
  #seed(): void {
    const graph = this.#graph;
    const roots = this.#roots;
    for (const exit of graph.exits) {
      if (roots[exit] === NO_NODE) this.#attach(exit, NO_NODE, 2 * exit);
    }
    for (let cell = 0; cell < graph.refinedCount; cell++) {
      const first = cell << graph.shift;
      for (let node = first; node < first + graph.channels; node++) {
        if (!graph.is(PARTIAL, node)) continue;
        for (let move = 0; move < MOVES && roots[node] === NO_NODE; move++) {
          const next = graph.after(node, move);
          if (next !== NO_NODE && graph.is(WHOLE, next)) this.#attach(node, next, this.#rootAfter(node, move));
        }
      }
    }
  }

  /** Dijkstra's search. A move's cost depends only on the node that it enters, so the first way to a node is the best. */
  #search(): void {
    const graph = this.#graph;
    const roots = this.#roots;
    const groups = this.#groups;
    const costs = this.#costs;
    while (this.#queue.length) {
      const node = this.#queue.pop()!;
      this.reached.push(node);
      const group = groups.find(roots[node]);
      for (let move = 0; move < MOVES; move++) {
        const next = graph.after(node, move);
        if (next === NO_NODE) continue;
        const copyChange = graph.passesPeriod(node, move);
        if (roots[next] === NO_NODE) {
          this.#attach(next, node, roots[node] ^ copyChange);
        } else if (groups.find(roots[next] ^ copyChange) !== group) {
          this.meetings.push({ cost: costs[node] + costs[next], node, move });
        }
      }
    }
  }

  /** Adds a node to a tree. It costs more the fewer of its patches fit, which steers ways to where there is room. */
  #attach(node: number, parent: number, root: number): void {
    const graph = this.#graph;
    this.#roots[node] = root;
    this.parents[node] = parent;
    this.#costs[node] = parent === NO_NODE ? 0 : this.#costs[parent] + graph.refinement + graph.tightness(node);
    this.#queue.push(node);
  }

  /** The root of the node after a move, in the copy that the move arrives at. `NO_NODE` if it has none. */
  #rootAfter(node: number, move: number): number {
    const next = this.#graph.after(node, move);
    if (next === NO_NODE || this.#roots[next] === NO_NODE) return NO_NODE;
    return this.#roots[next] ^ this.#graph.passesPeriod(node, move);
  }
}
