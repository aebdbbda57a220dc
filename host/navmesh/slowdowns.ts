// Where the robot is slower than usual, because the ground is slow or because it must crouch. A *slowdown* is how many
// times as long a motion takes there.
import { arcsMeet } from './arcs.ts';
import type { Attributes } from './polygons.ts';
import type { Sectors } from './sectors.ts';

/** A yaw within this many radians of an arc is in it. */
const EDGE = 1e-7;

export class Slowdowns {
  /** For each sector, its slowdown at the quickest of its yaws. */
  readonly least: Float64Array;
  /** What crouching multiplies the slowdown by. */
  readonly ofCrouching: number;
  readonly #graph: Sectors;
  readonly #attributes: Attributes;

  /** The graph's polygons must have attributes. */
  constructor(graph: Sectors, crouchSpeed = 1) {
    const { polygons, polygonOf, sectorArcs, arcYaws } = graph;
    polygons.readAll();
    this.#graph = graph;
    this.#attributes = polygons.attributes!;
    const { starts, arcs } = this.#attributes.uprightSets;
    this.ofCrouching = 1 / crouchSpeed;
    this.least = new Float64Array(polygonOf.length);
    for (let sector = 0; sector < polygonOf.length; sector++) {
      let isCrouched = true;
      for (let i = starts[polygonOf[sector]]; i < starts[polygonOf[sector] + 1]; i++)
        isCrouched &&= !arcsMeet(arcs[i], sectorArcs[sector], arcYaws.total);
      this.least[sector] = this.of(sector, isCrouched);
    }
  }

  /** For a motion within a sector that begins at a yaw, and turns by some radians. */
  at(sector: number, yaw: number, turn = 0): number {
    return this.of(sector, this.mustCrouch(sector, yaw, turn));
  }

  of(sector: number, isCrouched: boolean): number {
    return (isCrouched ? this.ofCrouching : 1) / this.#attributes.speeds[this.#graph.polygonOf[sector]];
  }

  /** Whether the robot is too tall for any part of such a motion. */
  mustCrouch(sector: number, yaw: number, turn = 0): boolean {
    const { polygons, polygonOf } = this.#graph;
    const { uprightSets } = this.#attributes;
    if (uprightSets.isSameAs(polygons.sets, polygonOf[sector])) return false;
    return uprightSets.find(polygonOf[sector], yaw + turn / 2, Math.abs(turn) / 2 - EDGE) < 0;
  }
}
