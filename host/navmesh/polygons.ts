// A mesh's polygons, unpacked from its slabs' records into flat arrays for queries.
import { CELL, FULL_SPEED, SUBCELLS_ACROSS } from '../../engine/layout.ts';
import type { Point3 } from '../base/bounds.ts';
import { type ChannelSet, readChannelSet } from './channels.ts';
import type { Settings } from './settings.ts';
import {
  attributeWords,
  CENTRE_HEIGHT,
  CHANNEL_SET,
  cornerX,
  cornerY,
  HIGH_CORNER,
  LOW_CORNER,
  recordWords,
  RISE_X,
  RISE_Y,
  type Slab,
  slabFloor,
  SPEED,
  UPRIGHT_SET,
} from './slab.ts';
import { Tiles } from './tiles.ts';

/** A box is four numbers in this order, so that side s + 2 is opposite side s. */
export type Box = [west: number, south: number, east: number, north: number];
export const MIN_X = 0;
export const MIN_Y = 1;
export const MAX_X = 2;
export const MAX_Y = 3;

/** What slows the robot at a place. */
export interface Hindrances {
  /** Its share of the robot's speeds, if the ground is slow. */
  speed?: number;
  /** The channels in which the robot fits only crouched, if there are any. */
  crouched?: number[];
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
  /** For each polygon, the channels in which the robot fits. */
  readonly sets: ChannelSet[];
  /** If the robot is slowed or must crouch anywhere: for each polygon, its share of the speeds and its upright channels. */
  readonly attributes?: { speeds: Float64Array; uprightSets: ChannelSet[] };
  /** For each polygon, its slab's place in the list. */
  readonly slabOf: Int32Array;
  readonly tiles: Tiles;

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
    this.sets = new Array(this.count);

    const { subcells, boxes, planes } = this;
    const setAt = setReader(channels);
    const unit = cellSize / CELL;
    let slab = 0;
    let polygon = 0;
    for (const { x, y, z, polygons: records } of slabs) {
      const west = (x - firstX) * tileSize * SUBCELLS_ACROSS;
      const south = (y - firstY) * tileSize * SUBCELLS_ACROSS;
      const floor = slabFloor(z, tileSize) * CELL;
      for (let at = 0; at < records.length; at += stride, polygon++) {
        this.sets[polygon] = setAt(records, at + CHANNEL_SET);
        this.slabOf[polygon] = slab;
        const box = 4 * polygon;
        subcells[box + MIN_X] = west + cornerX(records[at + LOW_CORNER]);
        subcells[box + MIN_Y] = south + cornerY(records[at + LOW_CORNER]);
        subcells[box + MAX_X] = west + cornerX(records[at + HIGH_CORNER]);
        subcells[box + MAX_Y] = south + cornerY(records[at + HIGH_CORNER]);
        for (let side = box; side < box + 4; side++) boxes[side] = (subcells[side] * cellSize) / SUBCELLS_ACROSS;
        const riseX = records[at + RISE_X];
        const riseY = records[at + RISE_Y];
        planes[3 * polygon] = (floor + records[at + CENTRE_HEIGHT] - (riseX + riseY) / 2) * unit;
        planes[3 * polygon + 1] = (riseX * unit) / (boxes[box + MAX_X] - boxes[box + MIN_X]);
        planes[3 * polygon + 2] = (riseY * unit) / (boxes[box + MAX_Y] - boxes[box + MIN_Y]);
      }
      slab++;
    }
    if (slabs.some(({ attributes }) => attributes)) this.attributes = attributesOf(slabs, this.sets, channels, setAt);
  }

  heightAt(polygon: number, x: number, y: number): number {
    const { planes, boxes } = this;
    const alongX = planes[3 * polygon + 1] * (x - boxes[4 * polygon + MIN_X]);
    return planes[3 * polygon] + alongX + planes[3 * polygon + 2] * (y - boxes[4 * polygon + MIN_Y]);
  }

  hindrancesOf(polygon: number): Hindrances {
    if (!this.attributes) return {};
    const speed = this.attributes.speeds[polygon];
    const upright = this.attributes.uprightSets[polygon].channels;
    const crouched = this.sets[polygon].channels.filter((channel) => !upright.includes(channel));
    return { ...(speed < 1 && { speed }), ...(crouched.length && { crouched }) };
  }

  box(polygon: number): Box {
    return [...this.boxes.subarray(4 * polygon, 4 * polygon + 4)] as Box;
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

function attributesOf(
  slabs: readonly Slab[],
  sets: ChannelSet[],
  channels: number,
  setAt: ReturnType<typeof setReader>,
) {
  const speeds = new Float64Array(sets.length).fill(1);
  const uprightSets = sets.slice();
  const words = attributeWords(channels);
  let first = 0;
  for (const { polygons, attributes } of slabs) {
    for (let at = 0, polygon = first; attributes && at < attributes.length; at += words, polygon++) {
      speeds[polygon] = attributes[at + SPEED] / FULL_SPEED;
      uprightSets[polygon] = setAt(attributes, at + UPRIGHT_SET);
    }
    first += polygons.length / recordWords(channels);
  }
  return { speeds, uprightSets };
}

/** Reads channel sets, and returns one object for all that are equal, unless two share a hash. */
function setReader(channels: number): (records: Int32Array, at: number) => ChannelSet {
  const words = Math.ceil(channels / 32);
  const known = new Map<number, { bits: Int32Array; set: ChannelSet }>();
  return (records, at) => {
    let hash = 0;
    for (let word = 0; word < words; word++) hash = Math.imul(hash, 0x2c1b3c6d) ^ records[at + word];
    const found = known.get(hash);
    let same = 0;
    while (found && same < words && found.bits[same] === records[at + same]) same++;
    if (same === words) return found!.set;
    const set = readChannelSet(records, at, channels);
    known.set(hash, { bits: records.subarray(at, at + words), set });
    return set;
  };
}
