// Where the robot fits in one posture, at each level of detail.
//
// Finer detail makes more polygons, so each passage is kept at the coarsest *level* that lets the robot through it. Each level
// holds all that those before it do.
//
//     level 0   blocks of 2 × 2 patches, if patches are as small as subcells
//     level 1   patches
//     level 2   patches, with each channel in two groups of subchannels
//     level 3   in four, and so on
import { EAST, GUARD_CHANNELS, NORTH, SUBCELLS_ACROSS, SUBCHANNELS, WEST } from '../../../engine/layout';
import { bitOf, bitsOf, lowestChannel, wordOf } from '../common/channels';
import { Params } from '../common/params';
import { ALL_SUBCELLS, Words } from '../common/words';
import { Kept } from './kept';

export const COARSE = 0;
export const FINE = 1;

/** The first patch of each block of 2 × 2, among 8 × 8. */
const BLOCK_CORNERS: u64 = ((<u64>0x00550055) << 32) | 0x00550055;

/** For each group: the patches that hold it, and those of them that have been reached. */
const held = changetype<Words>(memory.data(8 * SUBCHANNELS, 8));
const reached = changetype<Words>(memory.data(8 * SUBCHANNELS, 8));

@unmanaged
@final
export class Fits {
  params: Params;
  /** Channel words in a channel set, and patches along a side of a refined cell. Those are numbered row by row. */
  words: i32;
  refinement: i32;
  finestLevel: i32;
  /** The patches along the west side of a cell. */
  westSide: u64;
  channels: Words;
  /** Here a split channel counts as fitting in the patches where any of its subchannels does. */
  patchSlots: Words;
  patchChannels: Words;
  splitChannels: Words;
  splitSlots: Words;
  subchannels: Words;
  kept: Kept;

  /** Whether the robot fits alike in both, on the spans from `first` up to `end`. */
  isSameAs(other: Fits, first: i32, end: i32): bool {
    const words = this.words;
    const patches = this.refinement * this.refinement;
    const at = first * words;
    if (!areEqual(this.channels.from(at), other.channels.from(at), (end - first) * words)) return false;
    if (!areEqual(this.splitChannels.from(at), other.splitChannels.from(at), (end - first) * words)) return false;
    for (let span = first; span < end; span++) {
      if (!(this.patchSlots[span] | other.patchSlots[span])) continue;
      if (!this.patchSlots[span] || !other.patchSlots[span]) return false;
      if (!areEqual(this.patches(span, 0), other.patches(span, 0), words * patches)) return false;
      const splits = this.splitSlots[span] ? this.splitsBelow(span, this.params.period) : 0;
      if (!areEqual(this.splitAt(span, 0), other.splitAt(span, 0), splits * patches)) return false;
    }
    return true;
  }

  /** The channels that fit throughout a cell. */
  @inline whole(span: i32, word: i32): i32 {
    return this.channels[span * this.words + word];
  }

  /** For each patch of a refined cell, the further channels that fit throughout it. */
  @inline patches(span: i32, word: i32): Words {
    const first = (this.patchSlots[span] - 1) * this.words + word;
    return this.patchChannels.from(first * this.refinement * this.refinement);
  }

  /** The channels that fit in two patches which face each other across the edge from `span` to `other`. */
  crossing(span: i32, other: i32, direction: i32, word: i32): i32 {
    const wholeHere = this.whole(span, word);
    const wholeThere = this.whole(other, word);
    const isRefinedHere = -i32(this.patchSlots[span] !== 0);
    const isRefinedThere = -i32(this.patchSlots[other] !== 0);
    if (!(isRefinedHere | isRefinedThere)) return wholeHere & wholeThere;

    // The first patch on each side of the edge, and the stride along it. A cell without patches reads the other's.
    const refinement = this.refinement;
    const isAlongX = direction === EAST || direction === WEST;
    const stride = isAlongX ? refinement : 1;
    const farSide = (isAlongX ? 1 : refinement) * (refinement - 1);
    const first = direction === EAST || direction === NORTH ? farSide : 0;
    const here = this.patches(isRefinedHere ? span : other, word).from(first);
    const there = this.patches(isRefinedThere ? other : span, word).from(farSide - first);
    let channels = 0;
    for (let at = 0; at < refinement * stride; at += stride)
      channels |= (wholeHere | (here[at] & isRefinedHere)) & (wholeThere | (there[at] & isRefinedThere));
    if (!(this.splitSlots[span] | this.splitSlots[other])) return channels;
    for (let bits = channels & (this.splitIn(span, word) | this.splitIn(other, word)); bits; bits &= bits - 1) {
      const channel = lowestChannel(word, bits);
      if (!this.canStep(span, other, direction, channel, this.finestLevel))
        channels &= ~bitsOf(this.params, channel, word);
    }
    return channels;
  }

  /** The channels that fit in one patch together with the channel so many further on. */
  fittingWith(span: i32, word: i32, further: i32): i32 {
    const whole = this.whole(span, word);
    if (!this.patchSlots[span]) return whole & (whole >>> further);
    const patches = this.patches(span, word);
    let found = i32x4.splat(0);
    for (let at = 0, end = this.refinement * this.refinement; at < end; at += 4) {
      const fit = v128.or(patches.four(at), i32x4.splat(whole));
      found = v128.or(found, v128.and(fit, i32x4.shr_u(fit, further)));
    }
    found = v128.or(found, i32x4.shuffle(found, found, 2, 3, 0, 1));
    return i32x4.extract_lane(found, 0) | i32x4.extract_lane(found, 1);
  }

  /** Those in which the robot can turn to the next. */
  turning(span: i32, word: i32): i32 {
    let channels = this.fittingWith(span, word, 1);
    for (let bits = this.splitSlots[span] ? channels : 0; bits; bits &= bits - 1) {
      const channel = (lowestChannel(word, bits) + GUARD_CHANNELS * this.params.period) % this.params.period;
      if (!this.canTurn(span, channel, this.finestLevel)) channels &= ~(bits & -bits);
    }
    return channels;
  }

  @inline splitIn(span: i32, word: i32): i32 {
    return this.splitChannels[span * this.words + word];
  }

  @inline isSplit(span: i32, channel: i32): bool {
    return (this.splitIn(span, wordOf(channel)) & bitOf(channel)) !== 0;
  }

  /** A bit for each patch of a cell that holds a group of a channel's subchannels, at a level. */
  holding(span: i32, channel: i32, level: i32, group: i32): u64 {
    const count = this.refinement * this.refinement;
    if (this.whole(span, wordOf(channel)) & bitOf(channel)) return ALL_SUBCELLS >> (64 - count);
    if (!this.patchSlots[span]) return 0;
    const isSplit = this.isSplit(span, channel);
    const patches = isSplit ? this.splitAt(span, this.splitsBelow(span, channel)) : this.patches(span, wordOf(channel));
    const wanted = isSplit ? groupBits(this.params.subchannelCount, level, group) : bitOf(channel);
    const found = patchesWith(patches, count, wanted);
    return level === COARSE ? this.coarsened(found) : found;
  }

  /** Those of some patches that make up whole blocks. */
  @inline coarsened(found: u64): u64 {
    if (this.refinement < SUBCELLS_ACROSS) return found;
    const blocks = found & (found >> 1) & (found >> SUBCELLS_ACROSS) & (found >> (SUBCELLS_ACROSS + 1)) & BLOCK_CORNERS;
    return blocks * (3 | (3 << SUBCELLS_ACROSS));
  }

  /** The patches that hold any group. */
  holdingAny(span: i32, channel: i32, level: i32): u64 {
    let found: u64 = 0;
    for (let group = this.isSplit(span, channel) ? groupsAt(level) - 1 : 0; group >= 0; group--)
      found |= this.holding(span, channel, level, group);
    return found;
  }

  /** How much room a channel has in a cell: its patches at each level from the fine one on, added up. */
  roomIn(span: i32, channel: i32): i32 {
    const last = this.isSplit(span, channel) ? this.finestLevel : FINE;
    let room = <i32>popcnt(this.holdingAny(span, channel, FINE)) * (this.finestLevel - last + 1);
    for (let level = FINE + 1; level <= last; level++) room += <i32>popcnt(this.holdingAny(span, channel, level));
    return room;
  }

  /**
   * Whether the robot can get from any of a channel's patches and groups to any other, within a cell. In a slanted door, patches
   * may touch only at their corners.
   */
  isOnePiece(span: i32, channel: i32, level: i32): bool {
    const groups = this.isSplit(span, channel) ? groupsAt(level) : 1;
    for (let group = 0, isFirst = true; group < groups; group++) {
      const patches = this.holding(span, channel, level, group);
      held.setPair(group, patches);
      reached.setPair(group, isFirst ? patches & (0 - patches) : 0);
      isFirst = isFirst && !patches;
    }
    for (let grows = true; grows;) {
      grows = false;
      let missing: u64 = 0;
      for (let group = 0; group < groups; group++) {
        const before = reached.pair(group);
        const beside = reached.pair(max(group - 1, 0)) | reached.pair(min(group + 1, groups - 1));
        const piece = this.pieceOf(before | beside, held.pair(group));
        reached.setPair(group, piece);
        grows = grows || piece !== before;
        missing |= held.pair(group) ^ piece;
      }
      if (!missing) return true;
    }
    return false;
  }

  /** Those of some patches that are joined to one of the seeds. */
  pieceOf(seeds: u64, patches: u64): u64 {
    const side = this.refinement;
    const inner = ~this.westSide;
    let piece = seeds & patches;
    for (let last: u64 = 0; piece !== last && piece !== patches;) {
      last = piece;
      piece |= patches & (((piece << 1) & inner) | ((piece & inner) >> 1) | (piece << side) | (piece >> side));
    }
    return piece;
  }

  /** Whether two patches that face each other, from `span` to `other`, hold the same group of a channel. */
  canStep(span: i32, other: i32, direction: i32, channel: i32, level: i32): bool {
    if (direction >= WEST) return this.canStep(other, span, direction - 2, channel, level);
    const across = (direction === EAST ? 1 : this.refinement) * (this.refinement - 1);
    const side = direction === EAST ? this.westSide : (u64(1) << this.refinement) - 1;
    for (let group = groupsAt(level) - 1; group >= 0; group--) {
      const leaving = (this.holding(span, channel, level, group) >> across) & side;
      if (leaving && leaving & this.holding(other, channel, level, group)) return true;
    }
    return false;
  }

  /** Whether a patch holds both the last group of a channel and the first of the next. */
  canTurn(span: i32, channel: i32, level: i32): bool {
    const next = (channel + 1) % this.params.period;
    return (this.holding(span, channel, level, groupsAt(level) - 1) & this.holding(span, next, level, 0)) !== 0;
  }

  /** The subchannels in each patch, for one of a span's split channels. */
  @inline splitAt(span: i32, index: i32): Words {
    return this.subchannels.from((this.splitSlots[span] - 1 + index) * this.refinement * this.refinement);
  }

  private splitsBelow(span: i32, channel: i32): i32 {
    let count = 0;
    for (let word = 0; word < this.words && word <= wordOf(channel); word++)
      count += popcnt(this.splitIn(span, word) & (word < wordOf(channel) ? -1 : bitOf(channel) - 1));
    return count;
  }
}

export function groupsAt(level: i32): i32 {
  return 1 << max(level - FINE, 0);
}

/** The subchannels of a group, where a channel has so many. */
export function groupBits(subchannels: i32, level: i32, group: i32): i32 {
  const size = subchannels / groupsAt(level);
  return (-1 >>> (32 - size)) << (size * group);
}

/** A bit for each of so many words that has all the wanted bits. */
function patchesWith(patches: Words, count: i32, wanted: i32): u64 {
  const all = i32x4.splat(wanted);
  let found: u64 = 0;
  if (count < 16) return i32x4.bitmask(hasAll(patches.four(0), all));
  for (let at = 0; at < count; at += 16) {
    const first = i16x8.narrow_i32x4_s(hasAll(patches.four(at), all), hasAll(patches.four(at + 4), all));
    const second = i16x8.narrow_i32x4_s(hasAll(patches.four(at + 8), all), hasAll(patches.four(at + 12), all));
    found |= u64(i8x16.bitmask(i8x16.narrow_i16x8_s(first, second))) << at;
  }
  return found;
}

function hasAll(words: v128, bits: v128): v128 {
  return i32x4.eq(v128.and(words, bits), bits);
}

function areEqual(a: Words, b: Words, count: i32): bool {
  let fours = i32x4.splat(0);
  let difference = 0;
  for (let at = 0; at + 4 <= count; at += 4) fours = v128.or(fours, v128.xor(a.four(at), b.four(at)));
  for (let at = count & ~3; at < count; at++) difference |= a[at] ^ b[at];
  return !difference && !v128.any_true(fours);
}
