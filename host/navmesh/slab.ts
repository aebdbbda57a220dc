import { FULL_SPEED, SHAPE_WORDS } from '../../engine/layout.ts';
import { concatenate, sameWords } from '../base/arrays.ts';
import { type Bounds, boundsFrom } from '../base/bounds.ts';
import type { Point } from '../base/pose.ts';
import type { Settings } from './settings.ts';
import { entriesOf, type Entry, hasFlag, ONLY_ASSUMED, ONLY_CROUCHED, wordsOfEntry } from './subchannels.ts';

/**
 * The polygons over one tile, within one tile's height. A slab depends on nearby geometry only and is never changed,
 * so meshes can share slabs.
 */
export interface Slab {
  /** In tiles. */
  readonly x: number;
  readonly y: number;
  readonly z: number;
  /** One record for each polygon, laid out as below. */
  readonly polygons: Int32Array;
  /** A second record for each polygon. A slab has these only if the robot is slowed or must crouch somewhere in it. */
  readonly attributes?: Int32Array;
  /**
   * A third record for each polygon, if anything in the slab is only assumed: two channel sets. They are what is confirmed
   * of the polygon's channels, and of those in which the robot fits upright.
   */
  readonly confirmed?: Int32Array;
  /** The entries that subchannels.ts describes, if the robot fits in only a part of a channel somewhere. */
  readonly subchannels?: Int32Array;
}

/** The records that a slab may lack. */
export const SECTIONS = ['attributes', 'confirmed', 'subchannels'] as const;
export type Section = (typeof SECTIONS)[number];

/** Polygons are rectangles. A corner is in subcells from the tile's corner: x in the low 16 bits, y in the high 16. */
export const LOW_CORNER = 0;
export const HIGH_CORNER = 1;
/** The plane, in 1/128 cell: the centre above the slab's floor, and the rise from side to side along x and y. */
export const CENTRE_HEIGHT = 2;
export const RISE_X = 3;
export const RISE_Y = 4;
/** Bit k mod 32 of word ⌊k / 32⌋ from here is channel k. */
export const CHANNEL_SET = SHAPE_WORDS;

/** A polygon's attributes are its speed in parts of `FULL_SPEED`, and the channels in which the robot fits upright. */
export const SPEED = 0;
export const UPRIGHT_SET = 1;

/** Only 0 forbids, however small a share is. */
export function speedInParts(share: number): number {
  return share && Math.max(Math.round(share * FULL_SPEED), 1);
}

/** The x of a packed corner, in subcells. */
export function cornerX(corner: number): number {
  return corner & 0xffff;
}

export function cornerY(corner: number): number {
  return corner >>> 16;
}

/** A cell is 2 to this power subcells wide, so a shift by it turns subcells into cells. */
export const SUBCELL_BITS = 3;

/** The length of a channel set, in 32-bit words. */
export function setWords(channels: number): number {
  return Math.ceil(channels / 32);
}

export function recordWords(channels: number): number {
  return CHANNEL_SET + setWords(channels);
}

export function attributeWords(channels: number): number {
  return UPRIGHT_SET + setWords(channels);
}

/** Polygon i's set begins at `words[offset + i * stride]`. */
interface ChannelSets {
  words: Int32Array;
  offset: number;
  stride: number;
}

/** The whole channels that fit without any of the `excluded` flags of an entry. */
export function channelSetsOf(
  { polygons, attributes, confirmed }: Slab,
  channels: number,
  excluded: number,
): ChannelSets {
  const isUpright = excluded & ONLY_CROUCHED;
  if (confirmed && excluded & ONLY_ASSUMED)
    return { words: confirmed, offset: isUpright ? setWords(channels) : 0, stride: 2 * setWords(channels) };
  if (attributes && isUpright) return { words: attributes, offset: UPRIGHT_SET, stride: attributeWords(channels) };
  return { words: polygons, offset: CHANNEL_SET, stride: recordWords(channels) };
}

/** Whether some of the slab's yaws may be `ONLY_CROUCHED`, or `ONLY_ASSUMED`. */
export function mayHave(slab: Slab, flag: number): boolean {
  return (flag === ONLY_ASSUMED ? slab.confirmed : slab.attributes) !== undefined || hasFlag(slab.subchannels, flag);
}

/** One polygon, for code that rewrites slabs. */
export interface PolygonRecords {
  record: Int32Array;
  attributes: Int32Array;
  confirmed: Int32Array;
  entries: readonly Entry[];
}

/** Copies, with all sections even if the slab stores none. */
export function polygonsOf(slab: Slab, channels: number): PolygonRecords[] {
  const count = slab.polygons.length / recordWords(channels);
  return Array.from({ length: count }, (_, i) => {
    const own = (all: Int32Array) => all.slice((i * all.length) / count, ((i + 1) * all.length) / count);
    const record = own(slab.polygons);
    const attributes = slab.attributes ? own(slab.attributes) : usualAttributes(record);
    const confirmed = slab.confirmed ? own(slab.confirmed) : allConfirmed(record, attributes);
    return { record, attributes, confirmed, entries: entriesOf(slab.subchannels, i) };
  });
}

/** A slab in the same place, with other polygons. */
export function withPolygons({ x, y, z }: Slab, polygons: PolygonRecords[]): Slab {
  const joined = (key: 'record' | 'attributes' | 'confirmed') => concatenate(polygons.map((polygon) => polygon[key]));
  const subchannels = polygons.flatMap(({ entries }, i) => entries.flatMap((entry) => wordsOfEntry(i, entry)));
  const isUsual = ({ record, attributes }: PolygonRecords) => sameWords(attributes, usualAttributes(record));
  const isConfirmed = ({ record, attributes, confirmed }: PolygonRecords) =>
    sameWords(confirmed, allConfirmed(record, attributes));
  return {
    x,
    y,
    z,
    polygons: joined('record'),
    ...(!polygons.every(isUsual) && { attributes: joined('attributes') }),
    ...(!polygons.every(isConfirmed) && { confirmed: joined('confirmed') }),
    ...(subchannels.length && { subchannels: Int32Array.from(subchannels) }),
  };
}

function usualAttributes(record: Int32Array): Int32Array {
  return Int32Array.of(FULL_SPEED, ...record.subarray(CHANNEL_SET));
}

function allConfirmed(record: Int32Array, attributes: Int32Array): Int32Array {
  return Int32Array.of(...record.subarray(CHANNEL_SET), ...attributes.subarray(UPRIGHT_SET));
}

export function haveSamePolygons(a: Slab, b: Slab): boolean {
  const none = new Int32Array(0);
  return sameWords(a.polygons, b.polygons) && SECTIONS.every((name) => sameWords(a[name] ?? none, b[name] ?? none));
}

export function bytesOfSlab(slab: Slab): number {
  return SECTIONS.reduce((bytes, name) => bytes + (slab[name]?.byteLength ?? 0), slab.polygons.byteLength);
}

/** The floor of slab `z`, in cells. Slab 0 is centred on height 0, where most ground floors are. */
export function slabFloor(z: number, tileSize: number): number {
  return z * tileSize - (tileSize >> 1);
}

/** The slab that holds a height, given in cells. */
export function slabAt(cells: number, tileSize: number): number {
  return Math.floor((cells + (tileSize >> 1)) / tileSize);
}

/** In metres. */
export function slabBounds({ x, y, z }: Slab, { tileSize, cellSize }: Settings): Bounds {
  const corner = [x * tileSize, y * tileSize, slabFloor(z, tileSize)];
  return boundsFrom((axis) => [corner[axis] * cellSize, (corner[axis] + tileSize) * cellSize]);
}

/** Those within `reach` metres of any of the points, along each axis. */
export function slabsAround(
  slabs: readonly Slab[],
  points: readonly Point[],
  reach: number,
  settings: Settings,
): Slab[] {
  return slabs.filter((slab) => {
    const { min, max } = slabBounds(slab, settings);
    const isWithin = (value: number, axis: number) => value >= min[axis] - reach && value <= max[axis] + reach;
    return points.some(({ x, y, z }) => isWithin(x, 0) && isWithin(y, 1) && isWithin(z, 2));
  });
}

export function compareSlabs(a: Slab, b: Slab): number {
  return a.y - b.y || a.x - b.x || a.z - b.z;
}

/** No mesh is wider than this, so that positions in it are 32-bit integers. */
export const MAX_EXTENT_CELLS = 2 ** 22;

export function slabKey({ x, y, z }: Slab): string {
  return `${x} ${y} ${z}`;
}
