// An *arc* is a run of consecutive subchannels, packed into one integer. The low bits hold its first subchannel, and the
// high bits its *extent*: how many follow the first. Arcs wrap around, so two can overlap at both ends:
//
//   subchannel   0 1 2 3 4 5 6 7
//   arc a          x x x x x
//   arc b        x x x     x x x      shared: subchannels 1 to 2, and subchannel 5
//
// Subchannels are numbered through the full turn, channel by channel, and `total` is how many it has.
import { SUBCHANNELS } from '../../engine/layout.ts';

/** Room for the subchannels of 512 channels. */
const EXTENT_SHIFT = 14;
const FIRST_MASK = (1 << EXTENT_SHIFT) - 1;
/** V8 folds no constant that is imported. */
const PER_CHANNEL = SUBCHANNELS;
export const NO_ARC = -1;

export function arcOf(first: number, count: number): number {
  return ((count - 1) << EXTENT_SHIFT) | first;
}

export function firstOf(arc: number): number {
  return arc & FIRST_MASK;
}

export function countOf(arc: number): number {
  return (arc >> EXTENT_SHIFT) + 1;
}

/** Arcs in radians. */
export class ArcYaws {
  readonly total: number;

  constructor(channels: number) {
    this.total = channels * PER_CHANNEL;
  }

  /** Channel 0 is centred on yaw 0, so subchannel 0 begins half a channel before it. */
  middleOf(arc: number): number {
    return ((2 * (arc & FIRST_MASK) + (arc >> EXTENT_SHIFT) + 1 - PER_CHANNEL) * Math.PI) / this.total;
  }

  /** How far the arc reaches to either side of its middle: infinitely, if it is a full turn. */
  reachOf(arc: number): number {
    const count = (arc >> EXTENT_SHIFT) + 1;
    return count === this.total ? Infinity : (count * Math.PI) / this.total;
  }

  /** The yaw at which a subchannel begins. */
  edgeOf(subchannel: number): number {
    return ((2 * subchannel - PER_CHANNEL) * Math.PI) / this.total;
  }
}

/** Whether one arc begins inside the other, which is so if they have any subchannel in common. */
export function arcsMeet(a: number, b: number, total: number): boolean {
  const ahead = stepsBetween(a, b, total);
  const roomInA = (a >> EXTENT_SHIFT) - ahead;
  const roomInB = (b >> EXTENT_SHIFT) - total + ahead;
  // The AND is negative only if both are, which saves a branch.
  return (roomInA & roomInB) >= 0;
}

/** The overlap that begins with b's first subchannel if `end` is 0, or with a's if it is 1. It may be `NO_ARC`. */
export function sharedArc(a: number, b: number, total: number, end: number): number {
  if (Math.max(a, b) >> EXTENT_SHIFT === total - 1) return end ? NO_ARC : Math.min(a, b);
  const ahead = stepsBetween(a, b, total);
  const inner = end ? a : b;
  const room = end ? (b >> EXTENT_SHIFT) - total + ahead : (a >> EXTENT_SHIFT) - ahead;
  return room < 0 ? NO_ARC : (Math.min(room, inner >> EXTENT_SHIFT) << EXTENT_SHIFT) | (inner & FIRST_MASK);
}

/** Cuts an arc at the edges of channels. */
export function piecesOf(arc: number, total: number): number[] {
  const pieces: number[] = [];
  for (let first = firstOf(arc), end = first + countOf(arc); first < end;) {
    const count = Math.min(PER_CHANNEL - (first % PER_CHANNEL), end - first);
    pieces.push(arcOf(first % total, count));
    first += count;
  }
  return pieces;
}

/** How many subchannels lie from the first of a, counter-clockwise, to the first of b. */
function stepsBetween(a: number, b: number, total: number): number {
  const steps = (b & FIRST_MASK) - (a & FIRST_MASK);
  const allOnesIfNegative = steps >> 31;
  return steps + (total & allOnesIfNegative);
}
