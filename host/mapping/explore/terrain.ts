// A live map's ground and points by the column, for questions about single places. Columns are numbered in the world's
// grid, and all else is in metres.
import { COLUMN, COLUMN_SHIFT } from '../../../engine/point-layout.ts';
import type { Point } from '../../base/pose.ts';
import { BIN_GROUND_WORDS, type BinGeometry, type PointRun, unpackX, unpackY } from '../points/classify.ts';
import { BIN, BIN_SHIFT, binKey, type PointGrid } from '../points/grid.ts';

export interface TerrainSource {
  /** The bins that have any ground or obstacle. */
  geometries(): Iterable<BinGeometry>;
  geometryAt(x: number, y: number): BinGeometry | undefined;
  pointsIn(x: number, y: number): PointRun | undefined;
}

/** Heights in the grid's units. Those of column c are from `starts[c]` up to `starts[c + 1]`, in no order. */
interface Heights {
  starts: Int32Array;
  values: Int32Array;
}

/** A point hides what is this many metres above and below it. That is about half the gap between two surfels. */
const POINT_RADIUS = 0.04;
/** A line of sight ends this many metres above its target, and this many columns short, or the ground would hide itself. */
const SIGHT_LIFT = 0.1;
const SIGHT_SHORTFALL = 1.5;
/** A walk crosses this many columns in a row that have no ground, as the hidden part of a tread has not. */
const MAX_MISSING = 3;

/** It indexes bins as they are asked for, and is valid until the map changes. */
export class Terrain {
  readonly columnSize: number;
  /** The most that ground rises from one column to the next, and the room that the robot needs above it. */
  readonly climb: number;
  readonly headroom: number;
  readonly #unit: number;
  readonly #grounds: HeightIndex;
  readonly #points: HeightIndex;

  constructor(source: TerrainSource, { columnSize, settings }: PointGrid) {
    this.columnSize = columnSize;
    this.#unit = columnSize / COLUMN;
    this.climb = settings.climb * this.#unit;
    this.headroom = settings.headroom * this.#unit;
    this.#grounds = new HeightIndex((x, y) => byColumn(source.geometryAt(x, y)?.grounds, BIN_GROUND_WORDS, Number));
    this.#points = new HeightIndex((x, y) => byColumn(source.pointsIn(x, y)?.words, 2, columnOfPoint));
  }

  /** The highest ground of a column between two heights, or -Infinity. */
  groundIn(x: number, y: number, bottom: number, top: number): number {
    return this.#grounds.highest(x, y, bottom / this.#unit, top / this.#unit) * this.#unit;
  }

  /** The same for the points that were measured, whatever they are part of. */
  pointIn(x: number, y: number, bottom: number, top: number): number {
    return this.#points.highest(x, y, bottom / this.#unit, top / this.#unit) * this.#unit;
  }

  /** Whether something is in the way of a robot that stands at this height. */
  isWall(x: number, y: number, z: number): boolean {
    return this.pointIn(x, y, z + this.climb, z + this.headroom) > -Infinity;
  }

  /** Whether nothing that has been mapped hides a place on the ground from a sensor. */
  isInSight(sensor: Point, target: Point): boolean {
    const steps = Math.hypot(target.x - sensor.x, target.y - sensor.y) / this.columnSize;
    const dx = (target.x - sensor.x) / steps;
    const dy = (target.y - sensor.y) / steps;
    const dz = (target.z + SIGHT_LIFT - sensor.z) / steps;
    // Half steps, or the line could slip between two columns of a diagonal wall.
    for (let step = 1; step < steps - SIGHT_SHORTFALL; step += 0.5) {
      const z = sensor.z + step * dz;
      const x = this.columnOf(sensor.x + step * dx);
      const y = this.columnOf(sensor.y + step * dy);
      if (this.pointIn(x, y, z - POINT_RADIUS, z + POINT_RADIUS) > -Infinity) return false;
    }
    return true;
  }

  /** Whether ground leads straight from one place to another, with no wall and no step that is too high. */
  isJoined(from: Point, to: Point): boolean {
    const steps = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / this.columnSize);
    let { z } = from;
    for (let step = 1, missing = 0; step <= steps; step++) {
      const x = this.columnOf(from.x + ((to.x - from.x) * step) / steps);
      const y = this.columnOf(from.y + ((to.y - from.y) * step) / steps);
      const ground = this.groundIn(x, y, z - this.climb - missing * this.columnSize, z + this.climb);
      missing = ground > -Infinity ? 0 : missing + 1;
      if (!missing) z = ground;
      if (missing > MAX_MISSING || this.isWall(x, y, z)) return false;
    }
    return Math.abs(z - to.z) <= this.climb;
  }

  columnOf(metres: number): number {
    return Math.floor(metres / this.columnSize);
  }
}

class HeightIndex {
  readonly #bins = new Map<number, Heights>();
  readonly #make: (x: number, y: number) => Heights;
  /** Most lookups are in the bin of the one before. */
  #lastX = NaN;
  #lastY = NaN;
  #last!: Heights;

  constructor(make: (x: number, y: number) => Heights) {
    this.#make = make;
  }

  highest(x: number, y: number, bottom: number, top: number): number {
    const { starts, values } = this.#binAt(x >> BIN_SHIFT, y >> BIN_SHIFT);
    const column = (y & (BIN - 1)) * BIN + (x & (BIN - 1));
    let highest = -Infinity;
    for (let at = starts[column]; at < starts[column + 1]; at++) {
      if (values[at] >= bottom && values[at] <= top && values[at] > highest) highest = values[at];
    }
    return highest;
  }

  #binAt(x: number, y: number): Heights {
    if (x === this.#lastX && y === this.#lastY) return this.#last;
    const key = binKey(x, y);
    if (!this.#bins.has(key)) this.#bins.set(key, this.#make(x, y));
    this.#lastX = x;
    this.#lastY = y;
    this.#last = this.#bins.get(key)!;
    return this.#last;
  }
}

/** Sorts records whose first word tells the column, and whose second is the height. */
function byColumn(
  records: Int32Array = new Int32Array(0),
  stride: number,
  columnOf: (word: number) => number,
): Heights {
  const starts = new Int32Array(BIN * BIN + 1);
  for (let at = 0; at < records.length; at += stride) starts[columnOf(records[at])]++;
  for (let column = 1; column < starts.length; column++) starts[column] += starts[column - 1];
  const values = new Int32Array(records.length / stride);
  for (let at = 0; at < records.length; at += stride) values[--starts[columnOf(records[at])]] = records[at + 1];
  return { starts, values };
}

function columnOfPoint(packed: number): number {
  return (unpackY(packed) >> COLUMN_SHIFT) * BIN + (unpackX(packed) >> COLUMN_SHIFT);
}
