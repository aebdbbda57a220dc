// Zones and labelled ground on their way to the `markings` stage: as triangles in the kernels' units, window by window.
import {
  ABOVE,
  BELOW,
  CELL,
  CELL_SHIFT,
  GRADIENT,
  MARKING_WORDS,
  TRIANGLE_EXTENT,
  TRIANGLE_WORDS,
} from '../../../engine/layout.ts';
import { IntegerList } from '../../base/arrays.ts';
import { type Bounds, boundsFrom, overlap, type Point3, unite } from '../../base/bounds.ts';
import type { Marking } from '../../base/marking.ts';
import { triangulate } from '../../base/polygon.ts';
import { soupOf } from '../../base/scene.ts';
import { speedInParts } from '../../navmesh/slab.ts';
import { boundsOfZone, type Zone } from '../../navmesh/zones.ts';
import type { BuildConfig } from '../config.ts';
import type { Scratch } from '../scratch.ts';
import { quantize } from './quantize.ts';
import { boxOfWindow, type Job } from './schedule.ts';

/** All that slows or forbids ground in a build. */
export interface Marked {
  zones?: readonly Zone[];
  /** From labelled points. */
  markings?: readonly Marking[];
  /** From labelled faces. Other ground that lies on top of one hides it. */
  faces?: readonly Marking[];
}

/** Markings are sorted into squares of 64 cells, by their first corner. */
const SQUARE_SHIFT = CELL_SHIFT + 6;
/** Beyond any height in a build, in units. */
const FAR = 2 ** 29;

/** Gives each job the markings that meet its window. `origin` is that of the jobs' geometry. */
export function addMarkings(jobs: Job[], origin: Point3, marked: Marked, config: BuildConfig, scratch: Scratch): void {
  const { zones = [], markings = [], faces = [] } = marked;
  if (!jobs.length || !(zones.length + markings.length + faces.length)) return;
  const windows = jobs.map((job) => boxOfWindow(job, config));
  const squares = new MarkingSquares(origin, windows.reduce(unite), config, scratch);
  for (const zone of zones) squares.addZone(zone);
  for (const marking of markings) squares.add(marking, false);
  for (const marking of faces) squares.add(marking, true);
  jobs.forEach((job, i) => (job.markings = squares.meeting(windows[i])));
}

class MarkingSquares {
  readonly #squares = new Map<number, IntegerList>();
  readonly #origin: Point3;
  /** Where markings are wanted, at any height, in metres. */
  readonly #wanted: Bounds;
  readonly #config: BuildConfig;
  readonly #scratch: Scratch;
  readonly #unitsPerMetre: number;

  constructor(origin: Point3, { min, max }: Bounds, config: BuildConfig, scratch: Scratch) {
    const scale = CELL / config.settings.cellSize;
    const metres = (units: number, axis: number) => (origin[axis] * CELL + units) / scale;
    this.#origin = origin;
    this.#wanted = boundsFrom((axis) =>
      axis === 2 ? [-Infinity, Infinity] : [metres(min[axis] - CELL, axis), metres(max[axis] + CELL, axis)],
    );
    this.#config = config;
    this.#scratch = scratch;
    this.#unitsPerMetre = scale;
  }

  add({ triangles, speed, below, above }: Marking, isSurface: boolean): void {
    const [down, up] = [below, above].map((metres) => Math.round(metres * this.#unitsPerMetre));
    this.#file(triangles, 0, [down, up, Number(isSurface), speedInParts(speed)]);
  }

  /** A zone's triangles lie at the origin's height, and reach from there to its own heights, with a unit to spare. */
  addZone(zone: Zone): void {
    const { outline, speed } = zone;
    const box = boundsOfZone(zone);
    if (speed === 1 || !overlap(box, this.#wanted)) return;
    const triangles = Float64Array.from(
      triangulate(outline).flatMap((corners) => corners.flatMap(([x, y]) => [x, y, 0])),
    );
    const floor = this.#origin[2] * CELL;
    const unitsOf = (z: number) => Math.min(Math.max(Math.round(z * this.#unitsPerMetre) - floor, -FAR), FAR);
    this.#file(triangles, floor, [1 - unitsOf(box.min[2]), unitsOf(box.max[2]) + 1, 0, speedInParts(speed)]);
  }

  /** The markings that may bear on a box, in units. */
  meeting({ min, max }: Bounds): Int32Array {
    const found = new IntegerList(0);
    const low = min.map((value) => value - TRIANGLE_EXTENT);
    const high = max.map((value) => value + TRIANGLE_EXTENT);
    for (let y = low[1] >> SQUARE_SHIFT; y <= high[1] >> SQUARE_SHIFT; y++) {
      for (let x = low[0] >> SQUARE_SHIFT; x <= high[0] >> SQUARE_SHIFT; x++) {
        const words = this.#squares.get(squareKey(x, y))?.values ?? [];
        for (let at = 0; at < words.length; at += MARKING_WORDS) {
          if (words[at] < low[0] || words[at] > high[0] || words[at + 1] < low[1] || words[at + 1] > high[1]) continue;
          if (words[at + 2] + words[at + ABOVE] < low[2] || words[at + 2] - words[at + BELOW] > high[2]) continue;
          for (let word = at; word < at + MARKING_WORDS; word++) found.push(words[word]);
        }
      }
    }
    return found.values;
  }

  /** Quantizes triangles, raises them by some units, and files each with the words that end its record. */
  #file(positions: Float64Array, rise: number, lastWords: number[]): void {
    const { settings, robot } = this.#config;
    const options = { within: this.#wanted, purpose: 'markings' };
    const { origin, triangles } = quantize(
      soupOf(positions),
      settings.cellSize,
      robot.maxSlope,
      this.#scratch,
      options,
    );
    const shift = origin.map((cell, axis) => (cell - this.#origin[axis]) * CELL + (axis === 2 ? rise : 0));
    for (let t = 0; t < triangles.length; t += TRIANGLE_WORDS) {
      const key = squareKey((triangles[t] + shift[0]) >> SQUARE_SHIFT, (triangles[t + 1] + shift[1]) >> SQUARE_SHIFT);
      let square = this.#squares.get(key);
      if (!square) this.#squares.set(key, (square = new IntegerList(0)));
      for (let word = 0; word < GRADIENT; word++) square.push(triangles[t + word] + shift[word % 3]);
      square.push(triangles[t + GRADIENT]);
      for (const word of lastWords) square.push(word);
    }
  }
}

function squareKey(x: number, y: number): number {
  return y * 2 ** 20 + x;
}
