import { NO_ARC, sharedArc } from './arcs.ts';
import type { Sectors } from './graph.ts';
import type { Adjacency } from './portals.ts';

/**
 * For each sector, the sectors of the next polygons that share channels with it, and the arcs that they share. A query
 * sees little of a large mesh, so a sector's gates are found when they are first asked for.
 */
export class Gates {
  readonly targets: Int32Array;
  readonly arcs: Int32Array;
  /** For each sector, where its gates begin and end. Both are 0 until they are found. */
  readonly #ranges: Int32Array;
  readonly #graph: Sectors;
  readonly #portals: Adjacency;
  #end = 1;

  /** There are at most `count` gates. Memory that is never written costs next to nothing. */
  constructor(graph: Sectors, portals: Adjacency, count: number) {
    this.#graph = graph;
    this.#portals = portals;
    this.#ranges = new Int32Array(2 * graph.sectorArcs.length);
    this.targets = new Int32Array(count + 1);
    this.arcs = new Int32Array(count + 1);
  }

  first(sector: number): number {
    return this.#ranges[2 * sector] || this.#find(sector);
  }

  /** After `first`. */
  end(sector: number): number {
    return this.#ranges[2 * sector + 1];
  }

  targetsOf(sector: number): Int32Array {
    return this.targets.subarray(this.first(sector), this.end(sector));
  }

  #find(sector: number): number {
    const { polygonOf, sectorStarts, sectorArcs, settings } = this.#graph;
    const { starts, targets: neighbours } = this.#portals;
    const first = this.#end;
    for (let portal = starts[polygonOf[sector]]; portal < starts[polygonOf[sector] + 1]; portal++) {
      for (let target = sectorStarts[neighbours[portal]]; target < sectorStarts[neighbours[portal] + 1]; target++) {
        for (let end = 0; end < 2; end++) {
          const arc = sharedArc(sectorArcs[sector], sectorArcs[target], settings.channels, end);
          if (arc === NO_ARC) continue;
          this.targets[this.#end] = target;
          this.arcs[this.#end++] = arc;
        }
      }
    }
    this.#ranges[2 * sector + 1] = this.#end;
    return (this.#ranges[2 * sector] = first);
  }
}
