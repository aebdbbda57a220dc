// An *arc* is a run of consecutive yaw channels, packed into one integer. The low bits hold its first channel, and the
// high bits its *extent*: how many channels follow the first. Arcs wrap around, so two can overlap at both ends:
//
//   channel   0 1 2 3 4 5 6 7
//   arc a       x x x x x
//   arc b     x x x     x x x      shared: channels 1 to 2, and channel 5
import { FULL_TURN } from '../base/angles.ts';

const EXTENT_SHIFT = 9;
const FIRST_MASK = (1 << EXTENT_SHIFT) - 1;
export const NO_ARC = -1;
/** These tables never change, and each is larger than a small mesh. */
const YAWS = new Map<number, Float64Array>();

export function arcOf(first: number, count: number): number {
  return ((count - 1) << EXTENT_SHIFT) | first;
}

/** For every possible arc, its middle yaw and its half-width in radians. A full turn's half-width is infinite. */
export function yawsOfArcs(channels: number): Float64Array {
  if (YAWS.has(channels)) return YAWS.get(channels)!;
  const yaws = new Float64Array(2 * arcOf(channels, channels));
  YAWS.set(channels, yaws);
  for (let count = 1; count <= channels; count++) {
    for (let first = 0, at = 2 * arcOf(0, count); first < channels; first++, at += 2) {
      yaws[at] = ((first + (count - 1) / 2) * FULL_TURN) / channels;
      yaws[at + 1] = count === channels ? Infinity : (count * Math.PI) / channels;
    }
  }
  return yaws;
}

/** Whether one arc begins inside the other, which is so if they have any channel in common. */
export function arcsMeet(a: number, b: number, channels: number): boolean {
  const ahead = stepsBetween(a, b, channels);
  const roomInA = (a >> EXTENT_SHIFT) - ahead;
  const roomInB = (b >> EXTENT_SHIFT) - channels + ahead;
  // The AND is negative only if both are, which saves a branch.
  return (roomInA & roomInB) >= 0;
}

/** The overlap that begins with b's first channel if `end` is 0, or with a's if it is 1. It may be `NO_ARC`. */
export function sharedArc(a: number, b: number, channels: number, end: number): number {
  if (Math.max(a, b) >> EXTENT_SHIFT === channels - 1) return end ? NO_ARC : Math.min(a, b);
  const ahead = stepsBetween(a, b, channels);
  const inner = end ? a : b;
  const room = end ? (b >> EXTENT_SHIFT) - channels + ahead : (a >> EXTENT_SHIFT) - ahead;
  return room < 0 ? NO_ARC : (Math.min(room, inner >> EXTENT_SHIFT) << EXTENT_SHIFT) | (inner & FIRST_MASK);
}

/** How many channels lie from the first of a, counter-clockwise, to the first of b. */
function stepsBetween(a: number, b: number, channels: number): number {
  const steps = (b & FIRST_MASK) - (a & FIRST_MASK);
  const allOnesIfNegative = steps >> 31;
  return steps + (channels & allOnesIfNegative);
}
