// The evidence in one bin: its points, sorted by column and height, and the air that has been seen over each column.
import type { Point3 } from '../../base/bounds.ts';
import { BIN_COLUMNS, BIN_SHIFT, BIN_WIDTH, type BinPlace, COLUMN, COLUMN_SHIFT, inUnits, MAX_HEIGHT } from './grid.ts';
import { HEIGHT, PLACE, POINT_WORDS, SCORE_BITS, STATE, TRODDEN, WEIGHT_BITS, xOf, yOf } from './point.ts';

/** Air is kept for 32 layers at a time: a word of seen layers for each column, and then one of layers that had a point. */
export const AIR_SHIFT = 5;
export const OCCUPIED = BIN_COLUMNS;

/** What a bin takes beside its arrays' contents, roughly. */
const OVERHEAD_BYTES = 600;

export class Bin implements BinPlace {
  readonly x: number;
  readonly y: number;
  /** A voxel is 2 to this power units wide: a quarter of a column, a half, or a whole one. */
  readonly voxelShift: number;
  /** Records of points, in the order of their columns and then of `voxelKey`, with room to spare at the end. */
  points = new Int32Array(0);
  /** Where each column's points begin, and one entry more for the end of the last. */
  readonly starts = new Int32Array(BIN_COLUMNS + 1);
  /** By the number of the lowest layer, shifted by `AIR_SHIFT`. */
  readonly air = new Map<number, Int32Array>();

  constructor(x: number, y: number, voxelShift: number) {
    this.x = x;
    this.y = y;
    this.voxelShift = voxelShift;
  }

  get end(): number {
    return this.starts[BIN_COLUMNS];
  }

  get bytes(): number {
    return OVERHEAD_BYTES + this.points.byteLength + this.starts.byteLength + this.air.size * 8 * BIN_COLUMNS;
  }

  /** Tells the voxels of a column apart, from the bottom up. */
  voxelKey(place: number, height: number): number {
    const shift = this.voxelShift;
    const x = (xOf(place) & (COLUMN - 1)) >> shift;
    const y = (yOf(place) & (COLUMN - 1)) >> shift;
    return ((height >> shift) << 4) | (y << 2) | x;
  }

  /** Where the first point of a column with this key or a greater one is, or would be. */
  find(column: number, key: number): number {
    const { points } = this;
    const end = this.starts[column + 1];
    let at = this.firstFrom(column, (key >> 4) << this.voxelShift);
    while (at < end && this.voxelKey(points[at + PLACE], points[at + HEIGHT]) < key) at += POINT_WORDS;
    return at;
  }

  /** No point before this one in the column is as high as `height`. */
  firstFrom(column: number, height: number): number {
    const { points, starts } = this;
    const floor = height & (-1 << this.voxelShift);
    let at = starts[column];
    for (let count = ((starts[column + 1] - at) / POINT_WORDS) | 0; count;) {
      const middle = at + (count >> 1) * POINT_WORDS;
      const isLower = points[middle + HEIGHT] < floor;
      if (isLower) at = middle + POINT_WORDS;
      count = (count - Number(isLower)) >> 1;
    }
    return at;
  }

  /** No point from this one on in the column is as low as `height`. */
  firstOver(column: number, height: number): number {
    return this.firstFrom(column, height + (1 << this.voxelShift));
  }

  /** Each of the records goes before the point at its entry in `places`. Both are in order. */
  insert(records: Int32Array, places: Int32Array): void {
    const { starts } = this;
    let end = this.end;
    if (end + records.length > this.points.length) {
      // A finished cloud fills a bin once, and needs no room to grow.
      const grown = new Int32Array(end + records.length + (end >> 1));
      grown.set(this.points.subarray(0, end));
      this.points = grown;
    }
    const { points } = this;
    for (let from = records.length - POINT_WORDS; from >= 0; from -= POINT_WORDS) {
      const at = places[from / POINT_WORDS];
      if (at < end) points.copyWithin(at + from + POINT_WORDS, at, end);
      for (let word = 0; word < POINT_WORDS; word++) points[at + from + word] = records[from + word];
      end = at;
    }
    for (let column = 0, from = 0; column < BIN_COLUMNS; column++) {
      while (from < records.length && columnOfPlace(records[from + PLACE]) === column) from += POINT_WORDS;
      starts[column + 1] += from;
    }
  }

  /** Fills an empty bin with records from a file. Returns whether they were sound, and in order. */
  load(records: Int32Array): boolean {
    let last = -Infinity;
    for (let at = 0; at < records.length; at += POINT_WORDS) {
      const [place, height] = [records[at + PLACE], records[at + HEIGHT]];
      const order = columnOfPlace(place) * 2 ** 32 + this.voxelKey(place, height);
      if (order <= last || !(records[at + STATE] & SCORE_BITS) || !isSoundPoint(records, at)) return false;
      last = order;
    }
    this.insert(records, new Int32Array(records.length / POINT_WORDS));
    return true;
  }

  /** Takes out the points that begin at these words. */
  remove(gone: ReadonlySet<number>): void {
    const { points, starts } = this;
    const sorted = Int32Array.from(gone).sort();
    sorted.forEach((at, i) => points.copyWithin(at - i * POINT_WORDS, at + POINT_WORDS, sorted[i + 1] ?? this.end));
    for (let column = 1, count = 0; column <= BIN_COLUMNS; column++) {
      while (sorted[count] < starts[column]) count++;
      starts[column] -= count * POINT_WORDS;
    }
  }

  /** The words of air that hold a layer. They are made if there are none yet. */
  airAt(layer: number): Int32Array {
    let words = this.air.get(layer >> AIR_SHIFT);
    if (!words) this.air.set(layer >> AIR_SHIFT, (words = new Int32Array(2 * BIN_COLUMNS)));
    return words;
  }

  isAirSeen(column: number, layer: number): boolean {
    return ((this.air.get(layer >> AIR_SHIFT)?.[column] ?? 0) & (1 << layer)) !== 0;
  }

  /** The lowest of a column's layers, both ends included, whose air is seen or else unseen. It is past `top` if none is. */
  lowestLayer(column: number, bottom: number, top: number, isSeen: boolean): number {
    let layer = bottom;
    while (layer <= top && this.isAirSeen(column, layer) !== isSeen) layer++;
    return layer;
  }

  /** Lets rays know that they should look for a point here. */
  markOccupied(place: number, height: number): void {
    const layer = height >> COLUMN_SHIFT;
    this.airAt(layer)[OCCUPIED + columnOfPlace(place)] |= 1 << layer;
  }
}

/** For a record from a file. */
export function isSoundPoint(records: Int32Array, at: number): boolean {
  const hasWeight = (records[at + STATE] & (WEIGHT_BITS | TRODDEN)) !== 0;
  return hasWeight && Math.abs(records[at + HEIGHT]) < 1.5 * inUnits(MAX_HEIGHT);
}

/** In units from the world's origin. */
export function positionOf(bin: BinPlace, at: number, records: Int32Array): Point3 {
  const place = records[at + PLACE];
  return [bin.x * BIN_WIDTH + xOf(place), bin.y * BIN_WIDTH + yOf(place), records[at + HEIGHT]];
}

export function columnOfPlace(place: number): number {
  return ((yOf(place) >> COLUMN_SHIFT) << BIN_SHIFT) | (xOf(place) >> COLUMN_SHIFT);
}
