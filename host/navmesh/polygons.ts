// A mesh's polygons, unpacked from its slabs' records into flat arrays for queries.
import { CELL, FULL_SPEED, SUBCELLS_ACROSS } from '../../engine/layout.ts';
import type { Point3 } from '../base/bounds.ts';
import type { Settings } from './settings.ts';
import {
  attributeWords,
  CENTRE_HEIGHT,
  cornerX,
  cornerY,
  HIGH_CORNER,
  LOW_CORNER,
  mayHave,
  recordWords,
  RISE_X,
  RISE_Y,
  type Slab,
  slabFloor,
  SPEED,
} from './slab.ts';
import { ONLY_ASSUMED, ONLY_CROUCHED } from './subchannels.ts';
import { Tiles } from './tiles.ts';
import { YawSets } from './yaw-sets.ts';

/** A box is four numbers in this order, so that side s + 2 is opposite side s. */
export type Box = [west: number, south: number, east: number, north: number];
export const MIN_X = 0;
export const MIN_Y = 1;
export const MAX_X = 2;
export const MAX_Y = 3;

/** For each polygon, what is confirmed of its yaws, and of those at which the robot fits upright. */
export interface Confirmed {
  sets: YawSets;
  uprightSets: YawSets;
}

/** For each polygon, its share of the robot's speeds, and the yaws at which the robot fits upright. */
export interface Attributes {
  speeds: Float64Array;
  uprightSets: YawSets;
}

/** The polygons of all slabs, numbered in order. Positions are in metres from `origin`, a tile's corner nearby. */
export class Polygons {
  readonly count: number;
  readonly origin: Point3;
  /** A box for each polygon, in subcells and in metres. */
  readonly subcells: Int32Array;
  readonly boxes: Float64Array;
  /** For each polygon, its height at its low corner and its slopes along x and y. */
  readonly planes: Float64Array;
  /** For each polygon, the yaws at which the robot fits, the assumed ones among them. */
  readonly sets: YawSets;
  /** Only if the robot is slowed or must crouch anywhere. */
  readonly attributes?: Attributes;
  /** For each polygon, its slab's place in the list. */
  readonly slabOf: Int32Array;
  /** For each slab, its first polygon, and one entry more for the end of the last. */
  readonly slabStarts: number[] = [0];
  readonly tiles: Tiles;
  #confirmed?: Confirmed | (() => Confirmed);

  constructor(slabs: readonly Slab[], { cellSize, tileSize, channels }: Settings) {
    const stride = recordWords(channels);
    const least = (key: 'x' | 'y') => slabs.reduce((low, slab) => Math.min(low, slab[key]), slabs[0]?.[key] ?? 0);
    const firstX = least('x');
    const firstY = least('y');
    this.origin = [firstX * tileSize * cellSize, firstY * tileSize * cellSize, 0];
    this.tiles = new Tiles(slabs, firstX, firstY, tileSize, stride);
    this.count = this.tiles.starts.at(-1)!;
    this.subcells = new Int32Array(4 * this.count);
    this.boxes = new Float64Array(4 * this.count);
    this.planes = new Float64Array(3 * this.count);
    this.slabOf = new Int32Array(this.count);
    this.sets = new YawSets(slabs, this.count, channels);

    let first = 0;
    slabs.forEach(({ x, y, z, polygons: records }, slab) => {
      const end = first + records.length / stride;
      const west = (x - firstX) * this.tiles.subcells;
      const south = (y - firstY) * this.tiles.subcells;
      this.#readShapes(first, records, stride, [west, south, slabFloor(z, tileSize) * CELL], cellSize);
      this.slabOf.fill(slab, first, end);
      this.slabStarts.push(end);
      first = end;
    });
    const setsWithout = (flags: number) => new YawSets(slabs, this.count, channels, flags);
    if (slabs.some((slab) => mayHave(slab, ONLY_CROUCHED)))
      this.attributes = { speeds: speedsOf(slabs, this.count, channels), uprightSets: setsWithout(ONLY_CROUCHED) };
    if (slabs.some((slab) => mayHave(slab, ONLY_ASSUMED)))
      this.#confirmed = () => ({
        sets: setsWithout(ONLY_ASSUMED),
        uprightSets: setsWithout(ONLY_ASSUMED | ONLY_CROUCHED),
      });
  }

  /** Only if anything is assumed. No search needs it, so it is read when it is first asked for. */
  get confirmed(): Confirmed | undefined {
    if (typeof this.#confirmed === 'function') this.#confirmed = this.#confirmed();
    return this.#confirmed;
  }

  /** The slab's corner is in subcells along x and y, and in the units of its records along z. */
  #readShapes(first: number, records: Int32Array, stride: number, corner: Point3, cellSize: number): void {
    const { subcells, boxes, planes } = this;
    const [west, south, floor] = corner;
    const subcell = cellSize / SUBCELLS_ACROSS;
    const unit = cellSize / CELL;
    for (let at = 0, polygon = first; at < records.length; at += stride, polygon++) {
      const box = 4 * polygon;
      subcells[box + MIN_X] = west + cornerX(records[at + LOW_CORNER]);
      subcells[box + MIN_Y] = south + cornerY(records[at + LOW_CORNER]);
      subcells[box + MAX_X] = west + cornerX(records[at + HIGH_CORNER]);
      subcells[box + MAX_Y] = south + cornerY(records[at + HIGH_CORNER]);
      for (let side = box; side < box + 4; side++) boxes[side] = subcells[side] * subcell;
      const riseX = records[at + RISE_X];
      const riseY = records[at + RISE_Y];
      planes[3 * polygon] = (floor + records[at + CENTRE_HEIGHT] - (riseX + riseY) / 2) * unit;
      planes[3 * polygon + 1] = (riseX * unit) / (boxes[box + MAX_X] - boxes[box + MIN_X]);
      planes[3 * polygon + 2] = (riseY * unit) / (boxes[box + MAX_Y] - boxes[box + MIN_Y]);
    }
  }

  heightAt(polygon: number, x: number, y: number): number {
    const { planes, boxes } = this;
    const alongX = planes[3 * polygon + 1] * (x - boxes[4 * polygon + MIN_X]);
    return planes[3 * polygon] + alongX + planes[3 * polygon + 2] * (y - boxes[4 * polygon + MIN_Y]);
  }

  /** Whether none of its yaws is confirmed. */
  isAssumed(polygon: number): boolean {
    return this.confirmed?.sets.isEmpty(polygon) ?? false;
  }

  box(polygon: number): Box {
    return [...this.boxes.subarray(4 * polygon, 4 * polygon + 4)] as Box;
  }

  centreX(polygon: number): number {
    return (this.boxes[4 * polygon + MIN_X] + this.boxes[4 * polygon + MAX_X]) / 2;
  }

  centreY(polygon: number): number {
    return (this.boxes[4 * polygon + MIN_Y] + this.boxes[4 * polygon + MAX_Y]) / 2;
  }

  /** Seen from above. */
  area(polygon: number): number {
    const { boxes } = this;
    const box = 4 * polygon;
    return (boxes[box + MAX_X] - boxes[box + MIN_X]) * (boxes[box + MAX_Y] - boxes[box + MIN_Y]);
  }

  /** Counter-clockwise, in the world's coordinates. */
  corners(polygon: number): Point3[] {
    const [west, south, east, north] = this.box(polygon);
    const corner = (x: number, y: number): Point3 => [
      this.origin[0] + x,
      this.origin[1] + y,
      this.heightAt(polygon, x, y),
    ];
    return [corner(west, south), corner(east, south), corner(east, north), corner(west, north)];
  }
}

function speedsOf(slabs: readonly Slab[], count: number, channels: number): Float64Array {
  const speeds = new Float64Array(count).fill(1);
  const words = attributeWords(channels);
  let first = 0;
  for (const { polygons, attributes } of slabs) {
    for (let at = 0; attributes && at < attributes.length; at += words)
      speeds[first + at / words] = attributes[at + SPEED] / FULL_SPEED;
    first += polygons.length / recordWords(channels);
  }
  return speeds;
}
