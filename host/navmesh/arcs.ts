// An arc is a run of channels as one number: how many follow its first channel, then that channel.
import { FULL_TURN } from './channels.ts';

const FIRST_BITS = 9;
const FIRST = (1 << FIRST_BITS) - 1;
export const NO_ARC = -1;

export function arcOf(first: number, count: number): number {
  return ((count - 1) << FIRST_BITS) | first;
}

/** As `Graph` has them. */
export function yawsOfArcs(channels: number): Float64Array {
  const yaws = new Float64Array(2 * arcOf(channels, channels));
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
  return (((a >> FIRST_BITS) - ahead) & ((b >> FIRST_BITS) - channels + ahead)) >= 0;
}

/** Two arcs can overlap at both ends. This is one of those overlaps, 0 or 1, or `NO_ARC`. */
export function sharedArc(a: number, b: number, channels: number, end: number): number {
  if (Math.max(a, b) >> FIRST_BITS === channels - 1) return end ? NO_ARC : Math.min(a, b);
  const ahead = stepsBetween(a, b, channels);
  const inner = end ? a : b;
  const room = end ? (b >> FIRST_BITS) - channels + ahead : (a >> FIRST_BITS) - ahead;
  return room < 0 ? NO_ARC : (Math.min(room, inner >> FIRST_BITS) << FIRST_BITS) | (inner & FIRST);
}

/** From the first channel of one arc onward to that of the other. */
function stepsBetween(a: number, b: number, channels: number): number {
  const steps = (b & FIRST) - (a & FIRST);
  return steps + (channels & (steps >> 31));
}
