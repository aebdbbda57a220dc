// The grid on which points become ground and obstacles. Its columns are the build's cells, halved or doubled until they
// are about 0.1 m wide, so a position passes from one grid to the other by a shift.
import type { PointSettings } from '../../../engine/point-contract.ts';
import { COLUMN, COLUMN_SHIFT } from '../../../engine/point-layout.ts';
import type { Bounds } from '../../base/bounds.ts';
import { crouched, riseBetweenCells, type Robot } from '../../robot/robot.ts';

export interface PointGrid {
  /** In metres. */
  columnSize: number;
  /** A column is 2 to this power cells wide. It is negative if cells are the wider. */
  cellShift: number;
  settings: PointSettings;
  /** The top of the body at its lowest. Only an obstacle under this blocks every posture. */
  leastHeadroom: number;
  /** Whether the build may add ground so far from that of the points that none of them can be dropped. */
  keepsAll: boolean;
}

/** A *bin* is a square of 16 × 16 columns, at all heights. Points are stored, and results kept, by the bin. */
export const BIN_SHIFT = 4;
export const BIN = 1 << BIN_SHIFT;
/** In the grid's units. */
export const BIN_WIDTH_SHIFT = BIN_SHIFT + COLUMN_SHIFT;
export const BIN_WIDTH = 1 << BIN_WIDTH_SHIFT;

const USUAL_COLUMN_SIZE = 0.1;
/** For the error in a fitted slope, in radians. */
const SLOPE_TOLERANCE = 0.03;
/** The shortest usual tread, in metres, and how much steeper than its slope limit a robot takes what may be stairs. */
const TREAD = 0.28;
const STAIRS_ALLOWANCE = Math.PI / 18;
/** The kernels' sums stay within 32 bits up to this step, in columns. */
const MAX_CLIMB = 8;
/** The build bridges gaps from both sides. Up to this many columns, the kernels keep the points over what it adds. */
const COVERED_GAP = 2;

export function pointGridFor(robot: Robot, cellSize: number, dropsStrays: boolean): PointGrid {
  const cellShift = Math.round(Math.log2(USUAL_COLUMN_SIZE / cellSize));
  const columnSize = cellSize * 2 ** cellShift;
  const inUnits = (metres: number) => Math.round((metres / columnSize) * COLUMN);
  const riseOf = (slope: number) => Math.round(Math.tan(slope + SLOPE_TOLERANCE) * COLUMN);
  const stairs = Math.min(Math.atan(robot.maxStep / TREAD), robot.maxSlope + STAIRS_ALLOWANCE);
  const climb = inUnits(riseBetweenCells(robot, columnSize)) + 1;
  const settings = {
    climb: Math.min(climb, MAX_CLIMB * COLUMN),
    headroom: inUnits(robot.height),
    maxRise: riseOf(robot.maxSlope),
    maxRiseOfStairs: riseOf(Math.max(stairs, robot.maxSlope)),
    maxSpan: Math.floor(4 * (robot.maxGap / columnSize + 1.5)),
    knee: Math.min(inUnits(riseBetweenCells(robot, cellSize)), climb, MAX_CLIMB * COLUMN),
    dropsStrays: dropsStrays ? 1 : 0,
  };
  const keepsAll = cellShift < 0 || robot.maxGap > COVERED_GAP * columnSize;
  return { columnSize, cellShift, settings, leastHeadroom: inUnits(crouched(robot).height), keepsAll };
}

/** A number for a bin's place. No map is so wide that two of its bins share one. */
export function binKey(x: number, y: number): number {
  return (y & 0xfffff) * 2 ** 20 + (x & 0xfffff);
}

/** Of some bins by their `binKey`, those that bear on a box in metres. An obstacle can lie a column outside its bin. */
export function binsOver<Bin>({ min, max }: Bounds, bins: Map<number, Bin>, { columnSize }: PointGrid): Bin[] {
  const binOf = (metres: number, columns: number) => Math.floor((metres / columnSize + columns) / BIN);
  const found: Bin[] = [];
  for (let y = binOf(min[1], -1); y <= binOf(max[1], 1); y++) {
    for (let x = binOf(min[0], -1); x <= binOf(max[0], 1); x++) {
      const bin = bins.get(binKey(x, y));
      if (bin) found.push(bin);
    }
  }
  return found;
}
