// A frame's rays by their direction, so that each can be compared with its neighbours. Lengths are in units.
import { GLASS_CONE, SAME_THING } from '../sensor-model.ts';

/** A pixel is a degree square, which is less than a column wide up to 6 m away. */
export const PIXEL = Math.PI / 180;
const WIDTH = 360;
const HEIGHT = 181;
/** In pixels: how far to either side a ray's neighbours are, and how far apart a lidar's rings may be. */
const NEIGHBOURHOOD = 2;
const RING_GAP = 6;

export class RangeImage {
  /** The pixels that have a ray. */
  readonly filled: number[] = [];
  /** For each of those, its last ray: x, y and z from the sensor to the return. */
  readonly rays = new Float32Array(3 * WIDTH * HEIGHT);
  /** The range of each pixel's nearest return, and the least of those in the neighbourhood along its row. */
  readonly #nearest = new Float32Array(WIDTH * HEIGHT);
  readonly #nearestInRow = new Float32Array(WIDTH * HEIGHT);

  /** In radians below the horizon, less a pixel for the sensor's sway. */
  get steepest(): number {
    const lowest = this.filled.reduce((least, pixel) => Math.min(least, pixel), Infinity);
    return Math.max((HEIGHT >> 1) - Math.floor(lowest / WIDTH) - 1, 0) * PIXEL;
  }

  clear(): void {
    this.filled.length = 0;
    this.#nearest.fill(Infinity);
    this.#nearestInRow.fill(Infinity);
  }

  /** Returns the ray's pixel. */
  add(x: number, y: number, z: number, range: number): number {
    const row = Math.round(Math.asin(Math.min(Math.max(z / range, -1), 1)) / PIXEL) + (HEIGHT >> 1);
    const column = Math.floor(Math.atan2(y, x) / PIXEL + WIDTH) % WIDTH;
    const pixel = row * WIDTH + column;
    this.rays[3 * pixel] = x;
    this.rays[3 * pixel + 1] = y;
    this.rays[3 * pixel + 2] = z;
    if (this.#nearest[pixel] === Infinity) this.filled.push(pixel);
    if (range >= this.#nearest[pixel]) return pixel;
    this.#nearest[pixel] = range;
    for (let aside = -NEIGHBOURHOOD; aside <= NEIGHBOURHOOD; aside++) {
      const other = row * WIDTH + ((column + aside + WIDTH) % WIDTH);
      if (range < this.#nearestInRow[other]) this.#nearestInRow[other] = range;
    }
    return pixel;
  }

  /** The nearest return among the rays beside a pixel and those next above it (1) or below it (-1). It is NaN if there are none. */
  nearestToward(pixel: number, direction: number): number {
    const ranges = this.#nearestInRow;
    let nearest = ranges[pixel];
    // The next row may hold the same ring, if the sensor is tilted.
    for (let rows = 1; rows <= RING_GAP; rows++) {
      const range = ranges[pixel + direction * rows * WIDTH] ?? Infinity;
      nearest = Math.min(nearest, range);
      if (rows >= NEIGHBOURHOOD && range < Infinity) return nearest;
    }
    return NaN;
  }

  nearestBeside(pixel: number): number {
    return this.#nearestInRow[pixel];
  }

  /** Whether a pixel shows what cannot be glass: its ray is too steep, or the thing is too tall for one glint. */
  isOpaque(pixel: number): boolean {
    const row = Math.floor(pixel / WIDTH);
    if (Math.abs(row - (HEIGHT >> 1)) * PIXEL > GLASS_CONE) return true;
    return (this.#rowsOfSameThing(pixel, 1) + this.#rowsOfSameThing(pixel, -1)) * PIXEL > 2 * GLASS_CONE;
  }

  /** For how many rows up (1) or down (-1) the returns lie at a pixel's distance. */
  #rowsOfSameThing(pixel: number, direction: number): number {
    const ranges = this.#nearest;
    let last = 0;
    for (let rows = 1; rows - last <= RING_GAP && last * PIXEL <= 2 * GLASS_CONE; rows++) {
      const range = ranges[pixel + direction * rows * WIDTH];
      if (range === Infinity) continue;
      if (Math.abs(range - ranges[pixel + direction * last * WIDTH]) > SAME_THING) break;
      last = rows;
    }
    return last;
  }
}
