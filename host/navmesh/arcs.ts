// An *arc* is a run of consecutive subchannels, packed into one integer. The low bits hold its first subchannel, and the
// high bits its *extent*: how many follow the first. Arcs wrap around, so two can overlap at both ends:
//
//   subchannel   0 1 2 3 4 5 6 7
//   arc a          x x x x x
//   arc b        x x x     x x x      shared: subchannels 1 to 2, and subchannel 5
//
// Subchannels are numbered through the full turn, channel by channel, and `total` is how many it has.
import { SUBCHANNELS } from '../../engine/layout.ts';
import { wrap } from '../base/angles.ts';

/** Room for the subchannels of 512 channels. */
const EXTENT_SHIFT = 14;
const FIRST_MASK = (1 << EXTENT_SHIFT) - 1;
export const NO_ARC = -1;
/** In radians, for rounding: a yaw is clamped this far inside an arc, and a turn may end this far outside. */
const MARGIN = 1e-6;
const SLACK = 1e-7;
/** These tables never change, and each is larger than a small mesh. */
const YAWS = new Map<number, ArcYaws>();

export function arcOf(first: number, count: number): number {
  return ((count - 1) << EXTENT_SHIFT) | first;
}

export function firstOf(arc: number): number {
  return arc & FIRST_MASK;
}

export function countOf(arc: number): number {
  return (arc >> EXTENT_SHIFT) + 1;
}

/** Arcs in radians. `clamp` and `turn` read the tables themselves, since a search is a tenth slower with more calls. */
export class ArcYaws {
  readonly total: number;
  /** An arc's middle is at twice its first subchannel plus its extent, and its reach is at its extent. */
  readonly middles: Float64Array;
  readonly reaches: Float64Array;

  static of(channels: number): ArcYaws {
    if (!YAWS.has(channels)) YAWS.set(channels, new ArcYaws(channels * SUBCHANNELS));
    return YAWS.get(channels)!;
  }

  private constructor(total: number) {
    this.total = total;
    this.middles = new Float64Array(3 * total);
    this.reaches = new Float64Array(total).fill(Infinity);
    for (let i = 0; i < 3 * total; i++) this.middles[i] = this.edgeOf((i + 1) / 2);
    for (let count = 1; count < total; count++) this.reaches[count - 1] = (count * Math.PI) / total;
  }

  /** The yaw at which a subchannel begins. Channel 0 is centred on yaw 0, and so begins half a channel before it. */
  edgeOf(subchannel: number): number {
    return ((2 * subchannel - SUBCHANNELS) * Math.PI) / this.total;
  }

  /** Where a yaw lies among the subchannels, from 0 up to their total. */
  subchannelAt(yaw: number): number {
    const turns = yaw / (2 * Math.PI) + SUBCHANNELS / 2 / this.total;
    return (turns - Math.floor(turns)) * this.total;
  }

  middleOf(arc: number): number {
    return this.middles[2 * (arc & FIRST_MASK) + (arc >> EXTENT_SHIFT)];
  }

  /** How far the arc reaches to either side of its middle: infinitely, if it is a full turn. */
  reachOf(arc: number): number {
    return this.reaches[arc >> EXTENT_SHIFT];
  }

  /** The nearest yaw in an arc. A yaw that is inside comes back unchanged. */
  clamp(arc: number, yaw: number): number {
    const extent = arc >> EXTENT_SHIFT;
    const reach = this.reaches[extent] - MARGIN;
    const middle = this.middles[2 * (arc & FIRST_MASK) + extent];
    const offset = wrap(yaw - middle);
    return Math.abs(offset) <= reach ? yaw : middle + Math.sign(offset) * reach;
  }

  /** The signed turn from one yaw to another that stays within an arc, or infinity if it lacks the second. */
  turn(arc: number, from: number, to: number): number {
    const extent = arc >> EXTENT_SHIFT;
    const reach = this.reaches[extent];
    if (reach === Infinity) return wrap(to - from);
    const middle = this.middles[2 * (arc & FIRST_MASK) + extent];
    const offset = wrap(to - middle);
    return Math.abs(offset) > reach + SLACK ? Infinity : offset - wrap(from - middle);
  }
}

/** Whether an arc holds all from one place among the subchannels, for some width. That is negative to allow for rounding. */
export function arcHolds(arc: number, lowest: number, width: number, total: number): boolean {
  const count = (arc >> EXTENT_SHIFT) + 1;
  const offset = lowest - (arc & FIRST_MASK);
  return count === total || (offset < 0 ? offset + total : offset) + width <= count;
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
    const count = Math.min(SUBCHANNELS - (first % SUBCHANNELS), end - first);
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
