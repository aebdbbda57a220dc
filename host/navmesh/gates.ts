// A *gate* is an edge of the planner's graph. It leads from a sector through a portal into a sector of the next
// polygon, and has the arc of yaws that both sectors admit. Two arcs can overlap twice, which makes two gates.
//
//   +-------------+-------------+
//   |  0° to 90°  : 45° to 180° |     The gate through the portal (:) admits 45° to 90°.
//   +-------------+-------------+
//
// A query sees little of a large mesh, so a sector's gates are found when they are first asked for.
import { doubled } from '../base/arrays.ts';
import { NO_ARC, sharedArc } from './arcs.ts';
import type { Sectors } from './sectors.ts';

/** A sector's gates come side by side, in the order of a box's sides, and one more entry says where they end. */
const RANGE = 5;
/** The lists begin long enough for a house, since their first growth has V8 compile the tracer again. */
const FIRST_CAPACITY = { perSector: 8, most: 1 << 16 };

export class Gates {
  /** For each gate, the sector that it leads to. `first` may replace this and the next two by longer ones. */
  targets: Int32Array;
  /** For each gate, the arc that it admits. */
  arcs: Int32Array;
  /** For each gate, where the polygon that it leads to begins and ends along their edge, in subcells. */
  spans: Int32Array;
  /** For each sector, where the gates of each side begin. All are 0 until they are found. */
  readonly #ranges: Int32Array;
  readonly #graph: Sectors;
  #end = 1;

  constructor(graph: Sectors) {
    const capacity = Math.min(FIRST_CAPACITY.perSector * graph.sectorArcs.length, FIRST_CAPACITY.most);
    this.targets = new Int32Array(capacity);
    this.arcs = new Int32Array(capacity);
    this.spans = new Int32Array(2 * capacity);
    this.#graph = graph;
    this.#ranges = new Int32Array(RANGE * graph.sectorArcs.length);
  }

  /** A sector's gates are numbered from `first` up to `end`. Given a side of its box, these are about that side alone. */
  first(sector: number, side = 0): number {
    return this.#ranges[RANGE * sector + side] || this.#find(sector, side);
  }

  /** Valid only after `first` was called for the sector. */
  end(sector: number, side = 3): number {
    return this.#ranges[RANGE * sector + side + 1];
  }

  targetsOf(sector: number): Int32Array {
    const first = this.first(sector);
    return this.targets.subarray(first, this.end(sector));
  }

  #find(sector: number, wanted: number): number {
    const { polygonOf, sectorStarts, sectorArcs, arcYaws, polygons, portals } = this.#graph;
    const { subcells } = polygons;
    for (let side = 0; side < 4; side++) {
      this.#ranges[RANGE * sector + side] = this.#end;
      for (let portal = portals.beyond(polygonOf[sector], side) - 1; portal >= 0; portal--) {
        const other = portals.found[portal];
        for (let target = sectorStarts[other]; target < sectorStarts[other + 1]; target++) {
          for (let end = 0; end < 2; end++) {
            const arc = sharedArc(sectorArcs[sector], sectorArcs[target], arcYaws.total, end);
            if (arc === NO_ARC) continue;
            if (this.#end === this.arcs.length) this.#grow();
            this.spans[2 * this.#end] = subcells[4 * other + 1 - (side & 1)];
            this.spans[2 * this.#end + 1] = subcells[4 * other + 3 - (side & 1)];
            this.targets[this.#end] = target;
            this.arcs[this.#end++] = arc;
          }
        }
      }
    }
    this.#ranges[RANGE * sector + 4] = this.#end;
    return this.#ranges[RANGE * sector + wanted];
  }

  #grow(): void {
    this.targets = doubled(this.targets);
    this.arcs = doubled(this.arcs);
    this.spans = doubled(this.spans);
  }
}
