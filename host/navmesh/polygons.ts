// A mesh's polygons, unpacked from its slabs' records into flat arrays for queries.
import { CELL, FULL_SPEED, SUBCELLS_ACROSS } from '../../engine/layout.ts';
import type { Point3 } from '../base/bounds.ts';
import { NavMeshError } from '../base/errors.ts';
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
import type { Tiles } from './tiles.ts';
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

/**
 * The polygons of all slabs, numbered in order. Positions are in metres from `origin`, a tile's corner nearby. A tile's entries
 * are empty until it is read, which the index, a portal or the roadmap does when it first leads there.
 */
export class Polygons {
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
  /** For each polygon its tile, for each sector its polygon, and for each tile its first sector. */
  readonly tileOf: Int32Array;
  readonly polygonOf: Int32Array;
  readonly tileSectors: number[];
  readonly tiles: Tiles;
  readonly #settings: Settings;
  readonly #isRead: Uint8Array;
  #isAllRead = false;
  #confirmed?: Confirmed | (() => Confirmed);

  /** A tile for which `sectorsIn` knows how many sectors it has is left for `read`. */
  constructor(tiles: Tiles, settings: Settings, sectorsIn?: (tile: number) => number | undefined) {
    const { cellSize, tileSize, channels } = settings;
    const { slabs } = tiles;
    this.tiles = tiles;
    this.#settings = settings;
    this.origin = [tiles.origin[0] * tileSize * cellSize, tiles.origin[1] * tileSize * cellSize, 0];
    const count = tiles.polygonCount;
    this.subcells = new Int32Array(4 * count);
    this.boxes = new Float64Array(4 * count);
    this.planes = new Float64Array(3 * count);
    this.tileOf = new Int32Array(count);
    this.sets = new YawSets(tiles, channels, 0, sectorsIn);
    this.tileSectors = this.sets.tileStarts;
    this.polygonOf = new Int32Array(this.sets.arcs.length);
    this.#isRead = new Uint8Array(tiles.count);
    for (let tile = 0; tile < tiles.count; tile++) if (sectorsIn?.(tile) === undefined) this.#readShapes(tile);

    const setsWithout = (flags: number) => new YawSets(tiles, channels, flags);
    if (slabs.some((slab) => mayHave(slab, ONLY_CROUCHED)))
      this.attributes = { speeds: speedsOf(slabs, count, channels), uprightSets: setsWithout(ONLY_CROUCHED) };
    if (slabs.some((slab) => mayHave(slab, ONLY_ASSUMED)))
      this.#confirmed = () => ({
        sets: setsWithout(ONLY_ASSUMED),
        uprightSets: setsWithout(ONLY_ASSUMED | ONLY_CROUCHED),
      });
  }

  read(tile: number): void {
    if (this.#isRead[tile]) return;
    if (this.sets.read(tile) !== this.tileSectors[tile + 1] - this.tileSectors[tile])
      throw new NavMeshError('bad-mesh', 'the navmesh is damaged: its roadmap is of other polygons; build it again');
    this.#readShapes(tile);
  }

  /** For code that goes through them all. Returns how many there are. */
  readAll(): number {
    for (let tile = 0; !this.#isAllRead && tile < this.tiles.count; tile++) this.read(tile);
    this.#isAllRead = true;
    return this.tiles.polygonCount;
  }

  /** Only if anything is assumed. No search needs it, so it is read when it is first asked for. */
  get confirmed(): Confirmed | undefined {
    if (typeof this.#confirmed === 'function') this.#confirmed = this.#confirmed();
    return this.#confirmed;
  }

  #readShapes(tile: number): void {
    const { slabs, slabStarts, starts } = this.tiles;
    for (let slab = slabStarts[tile], first = starts[tile]; slab < slabStarts[tile + 1]; slab++)
      first = this.#readSlab(tile, slabs[slab], first);
    this.#isRead[tile] = 1;
  }

  /** Returns the number of the polygon after the slab's last. */
  #readSlab(tile: number, { z, polygons: records }: Slab, polygon: number): number {
    const { subcells, boxes, planes, tiles } = this;
    const { cellSize, tileSize, channels } = this.#settings;
    const sectorStarts = this.sets.starts;
    const stride = recordWords(channels);
    const west = tiles.xs[tile] * tiles.subcells;
    const south = tiles.ys[tile] * tiles.subcells;
    const floor = slabFloor(z, tileSize) * CELL;
    const subcell = cellSize / SUBCELLS_ACROSS;
    const unit = cellSize / CELL;
    for (let at = 0; at < records.length; at += stride, polygon++) {
      this.tileOf[polygon] = tile;
      for (let sector = sectorStarts[polygon]; sector < sectorStarts[polygon + 1]; sector++)
        this.polygonOf[sector] = polygon;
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
    return polygon;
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

  nearestX(polygon: number, x: number): number {
    return Math.min(Math.max(x, this.boxes[4 * polygon + MIN_X]), this.boxes[4 * polygon + MAX_X]);
  }

  nearestY(polygon: number, y: number): number {
    return Math.min(Math.max(y, this.boxes[4 * polygon + MIN_Y]), this.boxes[4 * polygon + MAX_Y]);
  }

  /** Seen from above. */
  area(polygon: number): number {
    const { boxes } = this;
    const box = 4 * polygon;
    return (boxes[box + MAX_X] - boxes[box + MIN_X]) * (boxes[box + MAX_Y] - boxes[box + MIN_Y]);
  }

  subcellArea(polygon: number): number {
    const { subcells } = this;
    const box = 4 * polygon;
    return (subcells[box + MAX_X] - subcells[box + MIN_X]) * (subcells[box + MAX_Y] - subcells[box + MIN_Y]);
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
