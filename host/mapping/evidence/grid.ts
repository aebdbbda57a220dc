// The grid on which points are kept and surveyed. It is fixed to the world, whatever the robot and the mesh's cells.
import { CELL, CELL_SHIFT } from '../../../engine/layout.ts';

/** A *column* is upright, and this many metres wide: about a foot, or a wheel's contact. A *layer* is as high. */
export const COLUMN_SIZE = 0.1;
/** Lengths are in *units*, of which a column has as many as a cell has in the build. */
export const COLUMN_SHIFT = CELL_SHIFT;
export const COLUMN = CELL;
export const UNITS_A_METRE = COLUMN / COLUMN_SIZE;

/** A *bin* is a square of 16 × 16 columns, at all heights. Its columns are numbered row by row. */
export const BIN_SHIFT = 4;
export const BIN = 1 << BIN_SHIFT;
export const BIN_COLUMNS = BIN * BIN;
/** In metres. */
export const BIN_SIZE = BIN * COLUMN_SIZE;
/** In units. */
export const BIN_WIDTH_SHIFT = BIN_SHIFT + COLUMN_SHIFT;
export const BIN_WIDTH = 1 << BIN_WIDTH_SHIFT;

/** In metres from the origin. Heights in units, and their differences, are then 32-bit integers. So are columns. */
export const MAX_HEIGHT = 2 ** 29 / UNITS_A_METRE;
export const MAX_DISTANCE = 2 ** 29 * COLUMN_SIZE;

export interface BinPlace {
  readonly x: number;
  readonly y: number;
}

export function inUnits(metres: number): number {
  return Math.round(metres * UNITS_A_METRE);
}

/** The column or the layer that holds a position in units. */
export function columnOf(units: number): number {
  return Math.floor(units / COLUMN);
}

/** The number of a column of the world within its bin. */
export function columnInBin(x: number, y: number): number {
  return ((y & (BIN - 1)) << BIN_SHIFT) | (x & (BIN - 1));
}

/** A number for a bin's place. No map is so wide that two of its bins share one. */
export function binKey(x: number, y: number): number {
  return (y & 0xfffff) * 2 ** 20 + (x & 0xfffff);
}

export function byRow(a: BinPlace, b: BinPlace): number {
  return a.y - b.y || a.x - b.x;
}
