// What the labelled points around one ground say of it. Only points are asked, and no other ground, since that could
// depend on what lies outside the window.
import type { PointVisitor } from '../evidence/bins.ts';
import { COLUMN, COLUMN_SHIFT, columnOf, inUnits } from '../evidence/grid.ts';
import { labelAt, leadAt, NO_LABEL, STATE, TRAIL } from '../evidence/point.ts';
import { SIGHTING } from '../evidence/votes.ts';
import { NOISE_BOUND } from '../sensor-model.ts';
import type { Site } from './site.ts';

/** In columns: a point speaks for ground as far away as gaps are filled. */
const REACH = 5;
/** The search ends with the ring of columns that brings so many points: enough to outvote a few wrong ones. */
const VOTERS = 13;
/** A forbidden point with no other this near is a slip, if half of the columns so near have labelled points. */
const LONE_DISTANCE = inUnits(0.3);
const DENSE_COLUMNS = (Math.PI * (LONE_DISTANCE / COLUMN) ** 2) / 2;

/** All in units. `gap` is how far it is over or under the heights that count as the ground's own. */
interface Voter {
  x: number;
  y: number;
  z: number;
  gap: number;
  label: number;
  lead: number;
}

export class NearbyLabels {
  readonly #site: Site;
  readonly #speeds: number[];
  /** The middle of the ground's column. */
  readonly #x: number;
  readonly #y: number;
  readonly #voters: Voter[] = [];
  #rings = 0;

  constructor(site: Site, ground: number) {
    const { window, grounds } = site;
    this.#site = site;
    this.#speeds = window.bins.labels.speeds;
    this.#x = (window.xOf(grounds.column[ground]) + 0.5) * COLUMN;
    this.#y = (window.yOf(grounds.column[ground]) + 0.5) * COLUMN;
    this.#gather(ground);
    const forbidden = this.#voters.filter(({ label }) => !this.#speeds[label]);
    if (forbidden.length === 1 && this.#isSlip(forbidden[0]))
      this.#voters.splice(this.#voters.indexOf(forbidden[0]), 1);
  }

  /** The label of each quarter of the column: a forbidden one if that is nearest, and else the column's own. */
  byQuarter(): number[] {
    const voters = this.#voters;
    const first = voters[0]?.label ?? NO_LABEL;
    if (voters.every(({ label }) => label === first)) return [first, first, first, first];
    const evenedOut = this.#evenedOut();
    // A label holds for its whole voxel, wherever in that the mean of the returns lies.
    const side = 1 << Math.max(this.#site.window.bins.voxelShift, COLUMN_SHIFT - 1);
    return [0, 1, 2, 3].map((quarter) => {
      const label = this.#nearest(
        voters,
        (((quarter & 1) - 0.5) * COLUMN) / 2,
        (((quarter >> 1) - 0.5) * COLUMN) / 2,
        side,
      );
      return this.#speeds[label] ? evenedOut : label;
    });
  }

  #gather(ground: number): void {
    const { window, intervals, grounds, limits } = this.#site;
    const [height, noise] = [grounds.height[ground], NOISE_BOUND * grounds.noise[ground]];
    // What is higher than a step is in the way anyway. Only the column's own points reach down, as a riser's do.
    const own = intervals.meeting(grounds.column[ground], height - limits.climb, height);
    const bottom = (own < 0 ? height : Math.max(intervals.bottom[own], height - limits.climb)) - noise;
    const top = height + limits.climb + noise;
    const add: PointVisitor = ({ points }, at, x, y, z) => {
      const [label, gap] = [labelAt(points, at), Math.max(z - top, bottom - z, 0)];
      const isNear = (x - this.#x) ** 2 + (y - this.#y) ** 2 + gap ** 2 <= ((REACH + 1) * COLUMN) ** 2;
      if (label !== NO_LABEL && isNear && !(points[at + STATE] & TRAIL))
        this.#voters.push({ x, y, z, gap, label, lead: leadAt(points, at) });
    };
    const [x, y] = [columnOf(this.#x), columnOf(this.#y)];
    for (let ring = 0; ring <= REACH && (ring < 2 || this.#voters.length < VOTERS); this.#rings = ring++) {
      const rise = ring * limits.slopeRise;
      for (let row = -ring; row <= ring; row++) {
        for (let place = -ring; place <= ring; place += Math.abs(row) === ring ? 1 : 2 * ring)
          window.bins.forEachIn(x + place, y + row, bottom - rise, top + rise, add);
      }
    }
  }

  /** Over sparse ground, one return may be all that was seen of a real thing. */
  #isSlip({ x, y, z, lead }: Voter): boolean {
    if (this.#site.keepsStrays || lead > SIGHTING) return false;
    const columns = new Set<string>();
    let forbidden = 0;
    const { bins } = this.#site.window;
    bins.forEachNear(x, y, LONE_DISTANCE, z - LONE_DISTANCE, z + LONE_DISTANCE, ({ points }, at, east, north) => {
      if (labelAt(points, at) !== NO_LABEL) columns.add(`${columnOf(east)} ${columnOf(north)}`);
      if (!this.#speeds[labelAt(points, at)]) forbidden++;
    });
    return forbidden === 1 && columns.size >= DENSE_COLUMNS;
  }

  /** The median of 5 × 5 places over the columns searched. To count points would let a densely seen side push the border. */
  #evenedOut(): number {
    const allowed = this.#voters.filter(({ label }) => this.#speeds[label]);
    const stride = ((2 * this.#rings + 1) * COLUMN) / 5;
    const labels = Array.from({ length: 25 }, (_, i) =>
      this.#nearest(allowed, ((i % 5) - 2) * stride, (Math.floor(i / 5) - 2) * stride),
    );
    return labels.sort(this.#site.window.bins.labels.compare)[12];
  }

  /** To a place that is given from the column's middle. Places are rounded to `side`, and the slower wins a tie. */
  #nearest(voters: Voter[], east: number, north: number, side = 1): number {
    const [ownX, ownY] = [Math.floor((this.#x + east) / side), Math.floor((this.#y + north) / side)];
    let [found, least] = [NO_LABEL, Infinity];
    for (const { x, y, gap, label } of voters) {
      const distance = (Math.floor(x / side) - ownX) ** 2 + (Math.floor(y / side) - ownY) ** 2 + (gap / side) ** 2;
      if (distance > least || (distance === least && this.#speeds[label] >= this.#speeds[found])) continue;
      found = label;
      least = distance;
    }
    return found;
  }
}
