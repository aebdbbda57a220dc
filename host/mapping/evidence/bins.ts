// All the bins of a map or of a finished cloud. Places here are in the world's columns, or in its units.
import { Bin, positionOf } from './bin.ts';
import {
  BIN_SHIFT,
  BIN_WIDTH,
  binKey,
  byRow,
  COLUMN,
  COLUMN_SHIFT,
  columnInBin,
  columnOf,
  UNITS_A_METRE,
} from './grid.ts';
import { LabelTable } from './label-table.ts';
import { CLEARED, HEIGHT, PLACE, POINT_WORDS, PRIOR, STATE, xOf, yOf } from './point.ts';

/** Is given a point's bin, where its record begins, and its position. */
export type PointVisitor = (bin: Bin, at: number, x: number, y: number, z: number) => void;

/** A bin's x and y, and then a point's record. */
export type AsideRecord = Int32Array;
export const ASIDE_WORDS = 2 + POINT_WORDS;

/** Lookups are remembered by this many of the low bits of each coordinate, since rays make very many. */
const RECENT_BITS = 5;
const RECENT_MASK = (1 << RECENT_BITS) - 1;

export class Bins {
  readonly voxelShift: number;
  readonly labels: LabelTable;
  /** Those whose evidence has changed since the last update. */
  readonly changed = new Set<Bin>();
  /** Likewise: those whose survey must not wait, and x, y and z of each new point and each pierced one. */
  readonly urgent = new Set<Bin>();
  readonly arrivals: number[] = [];
  readonly pierced: number[] = [];
  /** Points that were taken out, and may have to come back: a prior's, and those that a correction has cleared. */
  aside: AsideRecord[] = [];
  readonly #bins = new Map<number, Bin>();
  readonly #recent = new Array<Bin | undefined>(1 << (2 * RECENT_BITS)).fill(undefined);

  /** `voxelSize` is in metres, and is rounded to a quarter of a column, a half, or a whole one. */
  constructor(voxelSize: number, labels = new LabelTable()) {
    this.labels = labels;
    const shift = Math.round(Math.log2(voxelSize * UNITS_A_METRE));
    this.voxelShift = Math.min(Math.max(shift, COLUMN_SHIFT - 2), COLUMN_SHIFT);
  }

  /** In an order that does not depend on how they came to be. */
  all(): Bin[] {
    return [...this.#bins.values()].sort(byRow);
  }

  /** By its place in bins. */
  get(x: number, y: number): Bin | undefined {
    const slot = ((y & RECENT_MASK) << RECENT_BITS) | (x & RECENT_MASK);
    const recent = this.#recent[slot];
    if (recent && recent.x === x && recent.y === y) return recent;
    return (this.#recent[slot] = this.#bins.get(binKey(x, y)));
  }

  getOrAdd(x: number, y: number): Bin {
    let bin = this.get(x, y);
    if (!bin) this.#bins.set(binKey(x, y), (bin = new Bin(x, y, this.voxelShift)));
    return bin;
  }

  /** The bin that holds a column. */
  around(x: number, y: number): Bin | undefined {
    return this.get(x >> BIN_SHIFT, y >> BIN_SHIFT);
  }

  isAirSeen(x: number, y: number, layer: number): boolean {
    return this.around(x, y)?.isAirSeen(columnInBin(x, y), layer) ?? false;
  }

  markAirSeen(x: number, y: number, layer: number): void {
    if (this.isAirSeen(x, y, layer)) return;
    const bin = this.getOrAdd(x >> BIN_SHIFT, y >> BIN_SHIFT);
    bin.airAt(layer)[columnInBin(x, y)] |= 1 << layer;
    this.changed.add(bin);
  }

  noteArrival(bin: Bin, record: Int32Array): void {
    this.arrivals.push(...positionOf(bin, 0, record));
  }

  /** Visits the points of one column between two heights. */
  forEachIn(x: number, y: number, bottom: number, top: number, visit: PointVisitor): void {
    this.#visit(x, y, bottom, top, visit, 0, 0, Infinity);
  }

  /** Visits the points of an upright cylinder, given in units. */
  forEachNear(x: number, y: number, radius: number, bottom: number, top: number, visit: PointVisitor): void {
    for (let row = columnOf(y - radius); row <= columnOf(y + radius); row++) {
      for (let column = columnOf(x - radius); column <= columnOf(x + radius); column++)
        this.#visit(column, row, bottom, top, visit, x, y, radius);
    }
  }

  // prettier-ignore
  #visit(
    x: number, y: number, bottom: number, top: number, visit: PointVisitor, middleX: number, middleY: number, radius: number,
  ): void {
    const bin = this.around(x, y);
    if (!bin) return;
    const { points } = bin;
    const column = columnInBin(x, y);
    const end = bin.starts[column + 1];
    for (let at = bin.firstFrom(column, bottom); at < end && points[at + HEIGHT] <= top + COLUMN; at += POINT_WORDS) {
      const east = bin.x * BIN_WIDTH + xOf(points[at + PLACE]);
      const north = bin.y * BIN_WIDTH + yOf(points[at + PLACE]);
      const z = points[at + HEIGHT];
      if (z >= bottom && z <= top && (east - middleX) ** 2 + (north - middleY) ** 2 <= radius * radius) visit(bin, at, east, north, z);
    }
  }
}

/** Points that are to go, by bin. They are taken out together, since that moves the others. */
export class Removals {
  readonly #bins: Bins;
  readonly #gone = new Map<Bin, Set<number>>();

  constructor(bins: Bins) {
    this.#bins = bins;
  }

  add(bin: Bin, at: number): void {
    if (!this.#gone.get(bin)?.add(at)) this.#gone.set(bin, new Set([at]));
  }

  apply({ isUrgent = false } = {}): void {
    const { aside, changed, urgent } = this.#bins;
    for (const [bin, gone] of this.#gone) {
      for (const at of gone) {
        if (bin.points[at + STATE] & (PRIOR | CLEARED))
          aside.push(Int32Array.of(bin.x, bin.y, ...bin.points.subarray(at, at + POINT_WORDS)));
      }
      bin.remove(gone);
      changed.add(bin);
      if (isUrgent) urgent.add(bin);
    }
  }
}
