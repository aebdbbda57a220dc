// A point of a map is the mean of all the returns in one voxel, and what is known about it. It is a record of words.
import { BIN_WIDTH, BIN_WIDTH_SHIFT, COLUMN_SHIFT } from './grid.ts';

export const POINT_WORDS = 6;
/** x and y from the bin's corner and the label, packed, and the height. Lengths are in units. */
export const PLACE = 0;
export const HEIGHT = 1;
/** A weight, a score and flags, as below, and the label's lead. */
export const STATE = 2;
/** The direction to the sensor that first saw it, packed. */
export const VIEW = 3;
/** The map's clock at its first hit and at its last. */
export const FIRST_HIT = 4;
export const LAST_HIT = 5;

/** The number of returns in the mean. A point without any is a guess, and confirms nothing. */
export const WEIGHT_BITS = 0xfff;
/** How many more frames must see through it before it goes. */
export const SCORE_SHIFT = 12;
export const SCORE_BITS = 7 << SCORE_SHIFT;
/** A sensor has looked down on it, so it may be ground. */
export const FROM_ABOVE = 1 << 15;
/** It returns rays from more directions than glass does. */
export const OPAQUE = 1 << 16;
/** It has appeared in air that was seen to be free, and has not yet stayed put. */
export const MOVING = 1 << 17;
/** It was moving, and is seen no more. */
export const TRAIL = 1 << 18;
/** A ray has gone down through it since its last hit, so it holds no weight. */
export const PIERCED = 1 << 19;
/** No sensor has seen it, but the robot has stood on it, or the user vouches for it. */
export const TRODDEN = 1 << 20;
/** It is from a finished cloud. That has no rays, so the air over it counts as seen. */
export const PRIOR = 1 << 21;
/** It was sensed before the poses jumped, so it may lie in the wrong place. */
export const STALE = 1 << 22;
/** A correction has taken it out of the map. */
export const CLEARED = 1 << 23;
/** It is no return, but a place where a ray has gone through the floor of a model. It is `TRODDEN` and `PIERCED` too. */
export const HOLE = 1 << 24;

/** A hit outweighs two misses, since rays slip past thin things. Four misses in a row remove anything. */
export const HIT_SCORE = 2 << SCORE_SHIFT;
export const MISS_SCORE = 1 << SCORE_SHIFT;
export const MAX_SCORE = 4 << SCORE_SHIFT;

export function packPlace(x: number, y: number): number {
  return x | (y << BIN_WIDTH_SHIFT);
}

export function xOf(place: number): number {
  return place & (BIN_WIDTH - 1);
}

export function yOf(place: number): number {
  return (place >> BIN_WIDTH_SHIFT) & (BIN_WIDTH - 1);
}

/** A label is a number in the map's `LabelTable`. It has the bits that x and y leave, so labels take no memory. */
export const LABEL_SHIFT = 2 * BIN_WIDTH_SHIFT;
export const LABEL_BITS = -1 << LABEL_SHIFT;
export const LABELS = 2 ** (32 - LABEL_SHIFT);
export const NO_LABEL = 0;
/** By how many votes the label leads, in the highest four bits of the state. */
const LEAD_SHIFT = 28;

export function labelAt(points: Int32Array, at: number): number {
  return points[at + PLACE] >>> LABEL_SHIFT;
}

export function leadAt(points: Int32Array, at: number): number {
  return points[at + STATE] >>> LEAD_SHIFT;
}

export function setLabel(points: Int32Array, at: number, label: number, lead: number): void {
  points[at + PLACE] = (points[at + PLACE] & ~LABEL_BITS) | (label << LABEL_SHIFT);
  points[at + STATE] = (points[at + STATE] & ~(-1 << LEAD_SHIFT)) | (lead << LEAD_SHIFT);
}

/** The quarter of its column in which a place lies, from 0 to 3. */
export function quarterOf(x: number, y: number): number {
  return ((x >> (COLUMN_SHIFT - 1)) & 1) | ((y >> (COLUMN_SHIFT - 2)) & 2);
}

const VIEW_BITS = 10;
const VIEW_LENGTH = 2 ** (VIEW_BITS - 1) - 1;

/** For a vector of length 1. */
export function packView(x: number, y: number, z: number): number {
  return viewField(x, 0) | viewField(y, 1) | viewField(z, 2);
}

function viewField(part: number, axis: number): number {
  return (Math.floor(part * VIEW_LENGTH + 0.5) & (2 ** VIEW_BITS - 1)) << (VIEW_BITS * axis);
}

export function viewAlong(view: number, axis: number): number {
  return ((view << (32 - VIEW_BITS * (axis + 1))) >> (32 - VIEW_BITS)) / VIEW_LENGTH;
}

/** The sine of the angle between two lines of sight. A pane of glass looks the same from both sides. */
export function sineBetween(a: number, b: number): number {
  const x = viewAlong(a, 1) * viewAlong(b, 2) - viewAlong(a, 2) * viewAlong(b, 1);
  const y = viewAlong(a, 2) * viewAlong(b, 0) - viewAlong(a, 0) * viewAlong(b, 2);
  const z = viewAlong(a, 0) * viewAlong(b, 1) - viewAlong(a, 1) * viewAlong(b, 0);
  return Math.sqrt(x * x + y * y + z * z);
}
