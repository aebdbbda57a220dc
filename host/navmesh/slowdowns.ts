// Where the robot is slower than usual, because the ground is slow or because it must crouch. A *slowdown* is how many
// times as long a motion takes there.
import { FULL_TURN } from '../base/angles.ts';
import { channelOf } from './channels.ts';
import type { Attributes } from './polygons.ts';
import type { Sectors } from './sectors.ts';

/** A yaw within this many radians of a channel's edge is in the channels on both sides. */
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
    const { polygons, polygonOf, sectorStarts, settings } = graph;
    this.#graph = graph;
    this.#attributes = polygons.attributes!;
    const { uprightSets } = this.#attributes;
    this.ofCrouching = 1 / crouchSpeed;
    this.least = new Float64Array(polygonOf.length);
    for (let polygon = 0; polygon < polygons.count; polygon++) {
      let sector = sectorStarts[polygon];
      polygons.sets.forEachRun(polygon, (first, count) => {
        let crouched = 0;
        while (crouched < count && !uprightSets.has(polygon, (first + crouched) % settings.channels)) crouched++;
        this.least[sector] = this.of(sector, crouched === count);
        sector++;
      });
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
    const { polygons, polygonOf, settings } = this.#graph;
    const { uprightSets } = this.#attributes;
    if (uprightSets.isSameAs(polygons.sets, polygonOf[sector])) return false;
    const isUpright = (at: number) => uprightSets.has(polygonOf[sector], channelOf(at, settings.channels));
    if (Math.abs(turn) <= 2 * EDGE) return !isUpright(yaw - EDGE) && !isUpright(yaw + EDGE);

    const last = Math.max(yaw, yaw + turn) - EDGE;
    for (let at = Math.min(yaw, yaw + turn) + EDGE; at < last; at += FULL_TURN / settings.channels) {
      if (!isUpright(at)) return true;
    }
    return !isUpright(last);
  }
}
