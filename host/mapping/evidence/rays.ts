// What a frame's rays show on their way to their returns: free air, things that have gone, and ground that is not there.
//
//   - Air is seen wherever a ray passes.
//   - A ray counts against a point only where its neighbours pass too, so one that grazes a surface does no harm.
//   - A ray that goes down through ground takes away its support at once.
import type { Point3 } from '../../base/bounds.ts';
import type { Point } from '../../base/pose.ts';
import {
  GLASS_CONE,
  LEAST_NOISE,
  MOST_NOISE,
  NOISE_BOUND,
  SAME_THING,
  SPOT_RADIUS,
  TILT_ERROR,
} from '../sensor-model.ts';
import { AIR_SHIFT, type Bin, OCCUPIED } from './bin.ts';
import { type Bins, Removals } from './bins.ts';
import { BIN_SHIFT, BIN_WIDTH, COLUMN, columnInBin, columnOf } from './grid.ts';
// prettier-ignore
import {
  FROM_ABOVE, HEIGHT, LAST_HIT, MISS_SCORE, OPAQUE, packView, PIERCED, PLACE, POINT_WORDS, SCORE_BITS, sineBetween, STATE,
  TRAIL, TRODDEN, VIEW, xOf, yOf,
} from './point.ts';
import { PIXEL, type RangeImage } from './range-image.ts';

/** A ray passes through a point if it comes this near: to the corner of its spot. */
const NEAR = Math.SQRT2 * SPOT_RADIUS;
/** A return lies behind a point, or below it, if noise cannot explain the difference. */
const BEYOND = 2 * MOST_NOISE;

/** Rays are followed in columns with so many bits of fraction. The next two shifts give a bin, and a word of air. */
const FRACTION = 16;
const SIDEWAYS = FRACTION + BIN_SHIFT;
const UPWARD = FRACTION + AIR_SHIFT;
const FIXED_A_UNIT = 2 ** FRACTION / COLUMN;

export interface Sweep {
  image: RangeImage;
  /** All in units. */
  sensor: Point3;
  maxRange: number;
  /** Where a ray goes through ground, none within this distance is trusted until it is hit again. */
  holeRadius: number;
  /** The robot's. Trodden ground may lie this far over the true one, as on stairs. */
  step: number;
  clock: number;
}

/** The frame's hits must be in the map already, since a point that was hit is not missed. */
export function castRays(bins: Bins, sweep: Sweep): void {
  const caster = new RayCaster(bins, sweep);
  for (const pixel of sweep.image.filled) caster.cast(pixel);
  caster.countMisses();
}

class RayCaster {
  readonly #bins: Bins;
  readonly #sweep: Sweep;
  /** A point is missed once a frame, however many rays pass through it. */
  readonly #missed = new Map<Bin, Set<number>>();
  /** A column and a layer near the sensor, at which a bin and a word of air begin. */
  readonly #corner: Point;
  /** The ray's direction, and the height of its return. */
  #dx = 0.5;
  #dy = 0.5;
  #dz = 0.5;
  #endHeight = 0.5;

  constructor(bins: Bins, sweep: Sweep) {
    this.#bins = bins;
    this.#sweep = sweep;
    const [x, y, z] = sweep.sensor.map((units) => columnOf(units) & (-1 << AIR_SHIFT));
    this.#corner = { x, y, z };
  }

  /** Takes one sample in each column or layer along the ray's main axis, from its end back to the sensor. */
  cast(pixel: number): void {
    const { image, sensor, maxRange } = this.#sweep;
    const { rays } = image;
    const range = Math.sqrt(rays[3 * pixel] ** 2 + rays[3 * pixel + 1] ** 2 + rays[3 * pixel + 2] ** 2);
    const dx = (this.#dx = rays[3 * pixel] / range);
    const dy = (this.#dy = rays[3 * pixel + 1] / range);
    const dz = (this.#dz = rays[3 * pixel + 2] / range);
    this.#endHeight = sensor[2] + range * dz;
    const overEnd = dz < 0 ? range + BEYOND / dz : 0;
    const clear = this.#clearLength(pixel, overEnd);

    const stride = COLUMN / Math.max(Math.abs(dx), Math.abs(dy), Math.abs(dz));
    const length = Math.min(range, maxRange);
    const firstToPass = Math.floor((length - Math.max(clear + COLUMN, overEnd)) / stride) + 1;
    const count = Math.ceil(length / stride);
    const stepX = fixed(stride * dx);
    const stepY = fixed(stride * dy);
    const stepZ = fixed(stride * dz);
    const { x: cornerX, y: cornerY, z: cornerZ } = this.#corner;
    let x = fixed(sensor[0] + length * dx - cornerX * COLUMN);
    let y = fixed(sensor[1] + length * dy - cornerY * COLUMN);
    let z = fixed(sensor[2] + length * dz - cornerZ * COLUMN);
    for (let sample = 0; sample < count;) {
      // The inner loop takes the samples that share a bin and its words of air.
      const firstX = x;
      const firstY = y;
      const firstZ = z;
      const bin = this.#bins.getOrAdd(
        (cornerX >> BIN_SHIFT) + (x >> SIDEWAYS),
        (cornerY >> BIN_SHIFT) + (y >> SIDEWAYS),
      );
      const air = bin.airAt(cornerZ + (z >> FRACTION));
      let unseen = 0;
      do {
        const column = columnInBin(x >> FRACTION, y >> FRACTION);
        const bit = 1 << (z >> FRACTION);
        unseen |= bit & ~air[column];
        air[column] |= bit;
        if (air[OCCUPIED + column] & bit && sample >= firstToPass)
          this.#passBy(bin, column, cornerZ + (z >> FRACTION), clear);
        x = (x - stepX) | 0;
        y = (y - stepY) | 0;
        z = (z - stepZ) | 0;
      } while (++sample < count && !((((x ^ firstX) | (y ^ firstY)) >> SIDEWAYS) | ((z ^ firstZ) >> UPWARD)));
      if (unseen) this.#bins.changed.add(bin);
    }
  }

  countMisses(): void {
    const removals = new Removals(this.#bins);
    for (const [bin, missed] of this.#missed) {
      for (const at of missed) {
        bin.points[at + STATE] -= MISS_SCORE;
        const state = bin.points[at + STATE];
        if (!(state & SCORE_BITS) || state & TRAIL) removals.add(bin, at);
      }
      this.#bins.changed.add(bin);
    }
    removals.apply();
  }

  /** How far a ray and all its neighbours go through free air. The lowest ray may graze a floor until `overEnd`. */
  #clearLength(pixel: number, overEnd: number): number {
    const { image } = this.#sweep;
    const above = image.nearestToward(pixel, 1) || image.nearestBeside(pixel);
    const below = image.nearestToward(pixel, -1) || (this.#dz < 0 ? overEnd : Infinity);
    return Math.min(above, below) - BEYOND;
  }

  #passBy(bin: Bin, column: number, layer: number, clear: number): void {
    const { sensor, clock } = this.#sweep;
    const { points } = bin;
    const dx = this.#dx;
    const dy = this.#dy;
    const dz = this.#dz;
    const end = bin.starts[column + 1];
    for (let at = bin.firstFrom(column, layer * COLUMN); at < end; at += POINT_WORDS) {
      if (points[at + HEIGHT] >= (layer + 1) * COLUMN) break;
      if (points[at + LAST_HIT] === clock) continue;
      const x = bin.x * BIN_WIDTH + xOf(points[at + PLACE]) - sensor[0];
      const y = bin.y * BIN_WIDTH + yOf(points[at + PLACE]) - sensor[1];
      const z = points[at + HEIGHT] - sensor[2];
      const along = x * dx + y * dy + z * dz;
      const state = points[at + STATE];
      // A mover is upright, so a ray a little over or under its trail would have met it too.
      const rise = state & TRAIL ? 0 : z - along * dz;
      if ((x - along * dx) ** 2 + (y - along * dy) ** 2 + rise ** 2 > NEAR * NEAR) continue;

      const depth =
        points[at + HEIGHT] - this.#endHeight - (state & TRODDEN ? this.#sweep.step : 0) - TILT_ERROR * along;
      if ((state & (FROM_ABOVE | PIERCED)) === FROM_ABOVE && z < 0 && depth > BEYOND && isTop(bin, column, at))
        this.#pierce(z / dz, points[at + HEIGHT], state & TRODDEN);
      if (along > clear || state & TRODDEN) continue;
      // Glass lets through all rays except those from the side from which it was seen.
      const wouldReturn = state & OPAQUE || sineBetween(points[at + VIEW], packView(dx, dy, dz)) < GLASS_CONE / 2;
      if (wouldReturn) this.#miss(bin, column, at, along);
    }
  }

  /** A thing that has gone has gone between two rings too, with the bits of it that looked like glass. A mover has gone as a whole. */
  #miss(bin: Bin, column: number, middle: number, range: number): void {
    const { points, starts } = bin;
    if (!this.#missed.has(bin)) this.#missed.set(bin, new Set());
    const missed = this.#missed.get(bin)!.add(middle);
    const trail = points[middle + STATE] & TRAIL;
    for (const stride of [-POINT_WORDS, POINT_WORDS]) {
      for (let at = middle + stride; at >= starts[column] && at < starts[column + 1]; at += stride) {
        const gap = Math.abs(points[at + HEIGHT] - points[at - stride + HEIGHT]);
        const off = Math.abs(points[at + HEIGHT] - points[middle + HEIGHT]);
        const isPartOfIt = off < 1.5 * PIXEL * range || (off < COLUMN && !(points[at + STATE] & OPAQUE));
        if (points[at + LAST_HIT] === this.#sweep.clock || gap > SAME_THING) break;
        if (!isPartOfIt && !(points[at + STATE] & trail)) break;
        missed.add(at);
      }
    }
  }

  /** The ray comes down to a height after this length. If that is in the middle of ground, and not at its edge, there is a hole. */
  #pierce(length: number, height: number, trodden: number): void {
    const { sensor, holeRadius, clock } = this.#sweep;
    const [x, y] = [sensor[0] + length * this.#dx, sensor[1] + length * this.#dy];
    const level = Math.hypot(this.#dx, this.#dy);
    const thickness = NOISE_BOUND * LEAST_NOISE;
    // A bit for each side on which the ground goes on past its noise: before the ray, after it, and to its left and right.
    let sides = 0;
    this.#bins.forEachNear(x, y, 2 * BEYOND, height - thickness, height + thickness, ({ points }, at, east, north) => {
      if ((points[at + STATE] & TRODDEN) !== trodden || points[at + LAST_HIT] === clock) return;
      const along = ((east - x) * this.#dx + (north - y) * this.#dy) / level;
      const aside = ((east - x) * this.#dy - (north - y) * this.#dx) / level;
      if (Math.abs(along) > BEYOND && Math.abs(aside) < BEYOND / 2) sides |= along < 0 ? 1 : 2;
      if (Math.abs(aside) > BEYOND && Math.abs(along) < BEYOND / 2) sides |= aside < 0 ? 4 : 8;
    });
    if (sides !== 15) return;
    this.#bins.forEachNear(x, y, holeRadius, height - BEYOND, height + BEYOND, (bin, at, east, north, z) => {
      if (bin.points[at + LAST_HIT] === clock || trodden & ~bin.points[at + STATE]) return;
      bin.points[at + STATE] |= PIERCED;
      this.#bins.changed.add(bin);
      this.#bins.pierced.push(east, north, z);
    });
  }
}

function fixed(units: number): number {
  return Math.floor(units * FIXED_A_UNIT) | 0;
}

/** Whether nothing rests on a point, as the rest of a wall would. */
function isTop({ points, starts }: Bin, column: number, own: number): boolean {
  for (let at = own + POINT_WORDS; at < starts[column + 1]; at += POINT_WORDS) {
    const rise = points[at + HEIGHT] - points[own + HEIGHT];
    if (rise > BEYOND) return rise > 2 * SAME_THING;
  }
  return true;
}
