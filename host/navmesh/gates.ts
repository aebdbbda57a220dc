// A *gate* is an edge of the planner's graph. It leads from a sector through a portal into a sector of the next
// polygon, and has the arc of yaws that both sectors admit. Two arcs can overlap twice, which makes two gates.
//
//   +-------------+-------------+
//   |  0° to 90°  : 45° to 180° |     The gate through the portal (:) admits 45° to 90°.
//   +-------------+-------------+
//
// A query sees little of a large mesh, so a sector's gates are found when they are first asked for.
import { NO_ARC, sharedArc } from './arcs.ts';
import type { Adjacency } from './portals.ts';
import type { Sectors } from './sectors.ts';

export class Gates {
  /** For each gate, the sector that it leads to. */
  readonly targets: Int32Array;
  /** For each gate, the arc that it admits. */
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

  /** A sector's gates are numbered from `first` up to `end`. */
  first(sector: number): number {
    return this.#ranges[2 * sector] || this.#find(sector);
  }

  /** Valid only after `first` was called for the sector. */
  end(sector: number): number {
    return this.#ranges[2 * sector + 1];
  }

  targetsOf(sector: number): Int32Array {
    return this.targets.subarray(this.first(sector), this.end(sector));
  }

  #find(sector: number): number {
    const { polygonOf, sectorStarts, sectorArcs, arcYaws } = this.#graph;
    const { starts, targets: neighbours } = this.#portals;
    const first = this.#end;
    for (let portal = starts[polygonOf[sector]]; portal < starts[polygonOf[sector] + 1]; portal++) {
      for (let target = sectorStarts[neighbours[portal]]; target < sectorStarts[neighbours[portal] + 1]; target++) {
        for (let end = 0; end < 2; end++) {
          const arc = sharedArc(sectorArcs[sector], sectorArcs[target], arcYaws.total, end);
          if (arc === NO_ARC) continue;
          this.targets[this.#end] = target;
          this.arcs[this.#end++] = arc;
        }
      }
    }
    this.#ranges[2 * sector + 1] = this.#end;
    this.#ranges[2 * sector] = first;
    return first;
  }
}
