// Finds where the robot is squeezed: where patches do not let it through, and a narrower range of yaw may.
//
// A state is *open* if the robot may fit somewhere in its cell, in some subchannel. It is *served* if it fits a whole channel
// there with room to spare: in a block of 3 × 3 patches. A *squeeze* is a tight state (refine/find-pinches.ts) that lies on a way
// along its own heading, with no served state beside it. The open states around it are split into subchannels.
//
//     W W s o . . . . o s W W       W  whole    s  served    o  open
//     W W s s o q q o s s W W       q  squeeze: open two cells ahead and behind, and not served to the left or right
//     W W s o . . . . o s W W
import { GUARD_CHANNELS, WORD_CHANNELS } from '../../../engine/layout';
import { cellsAlong, ownBitsOf } from '../common/channels';
import { Params } from '../common/params';
import { widen, Words } from '../common/words';
import { spanAt } from '../edges/span-at';
import { inNine } from '../refine/find-pinches';

/** A state that was not refined is next to a whole one, and counts as served if it is possible. */
export function findServed(
  params: Params,
  channels: Words,
  possibleChannels: Words,
  channelsToRefine: Words,
  patchSlots: Words,
  patchChannels: Words,
  servedChannels: Words,
): void {
  const side = params.refinement;
  for (let span = 0, at = 0; span < params.spanCount; span++) {
    for (let word = 0; word < params.words; word++, at++) {
      let served = channels[at] | (possibleChannels[at] & ~channelsToRefine[at]);
      const patches = patchChannels.from(((patchSlots[span] - 1) * params.words + word) * side * side);
      if (channelsToRefine[at]) served |= inAnyBlock(patches, side);
      servedChannels[at] = served;
    }
  }
}

/** The channels that all patches of some block hold. Where a cell has only 2 × 2, that is the block. */
function inAnyBlock(patches: Words, side: i32): i32 {
  if (side === 2) return patches[0] & patches[1] & patches[2] & patches[3];
  let found = i32x4.splat(0);
  // The lanes are four blocks in a row. Two such runs overlap in a row of eight patches, and half of one fills a row of four.
  for (let first = 0; first + 4 <= side - 2 || !first; first += 2) {
    for (let row = 0, last = i32x4.splat(0), lastTwo = last; row < side; row++) {
      const own = patches.from(row * side + first);
      const three = v128.and(own.four(0), v128.and(own.four(1), own.four(2)));
      found = v128.or(found, v128.and(lastTwo, three));
      lastTwo = v128.and(last, three);
      last = three;
    }
  }
  const halves = i64x2.extract_lane(found, 0) | (side > 4 ? i64x2.extract_lane(found, 1) : 0);
  return <i32>(halves | (halves >> 32));
}

/** A rigid body has no patches in the channels in which it rocks, so there it does not matter what is served. */
export function findSqueezes(
  params: Params,
  connections: Words,
  possibleChannels: Words,
  openChannels: Words,
  tightChannels: Words,
  servedChannels: Words,
  squeezes: Words,
): void {
  const words = params.words;
  for (let span = 0, at = 0; span < params.spanCount; span++) {
    for (let word = 0; word < words; word++, at++) {
      const open = openChannels.from(word);
      const served = servedChannels.from(word);
      const unserved = params.lift ? ~possibleChannels[at] : 0;
      let found = 0;
      for (let bits = tightChannels[at] & (unserved | ~widen(servedChannels[at])); bits; bits &= bits - 1) {
        const first = (word * WORD_CHANNELS + ctz(bits) + GUARD_CHANNELS * (params.period - 1)) % params.period;
        for (let channel = first; channel < params.channelCount; channel += params.period) {
          const x = cellsAlong(params, channel, 0);
          const y = cellsAlong(params, channel, 12);
          const ahead = widen(open[words * spanAt(connections, span, x, y)]);
          const behind = widen(open[words * spanAt(connections, span, -x, -y)]);
          const left = served[words * spanAt(connections, span, -y / 2, x / 2)];
          const right = served[words * spanAt(connections, span, y / 2, -x / 2)];
          found |= bits & -bits & ahead & behind & (unserved | ~widen(left | right));
        }
      }
      squeezes[at] = found;
    }
  }
}

/** Writes the open channels that have a squeeze within a cell and a channel. */
export function spreadSqueezes(
  params: Params,
  connections: Words,
  channels: Words,
  openChannels: Words,
  squeezes: Words,
  nearSqueezes: Words,
): void {
  for (let span = 0, at = 0; span < params.spanCount; span++) {
    for (let word = 0; word < params.words; word++, at++) {
      const open = openChannels[at] & ~channels[at];
      nearSqueezes[at] = open ? open & widen(inNine(connections, squeezes.from(word), params.words, span)) : 0;
    }
  }
}

/** Picks the open channels within a cell of those, and gives each a slot. Returns their number. */
export function selectSplits(
  params: Params,
  connections: Words,
  channels: Words,
  openChannels: Words,
  nearSqueezes: Words,
  splitChannels: Words,
  splitSlots: Words,
): i32 {
  const words = params.words;
  let count = 0;
  for (let span = 0, at = 0; span < params.spanCount; span++) {
    const first = count;
    for (let word = 0; word < words; word++, at++) {
      const open = openChannels[at] & ~channels[at] & ownBitsOf(params, word);
      splitChannels[at] = open ? open & inNine(connections, nearSqueezes.from(word), words, span) : 0;
      count += popcnt(splitChannels[at]);
    }
    splitSlots[span] = count > first ? first + 1 : 0;
  }
  return count;
}

/**
 * Lists the spans with split channels that must be tested, and returns their number. Any other has the same channels in an
 * earlier result, and still has its slot there, so its subchannels are copied.
 */
export function listSplitSpans(
  params: Params,
  earlierChannels: Words,
  earlierSlots: Words,
  earlierSubchannels: Words,
  splitChannels: Words,
  splitSlots: Words,
  subchannels: Words,
  splitSpans: Words,
): i32 {
  const patches = params.refinement * params.refinement;
  let count = 0;
  for (let span = 0; span < params.spanCount; span++) {
    if (!splitSlots[span]) continue;
    let isKnown = earlierSlots[span] !== 0;
    let splits = 0;
    for (let at = span * params.words; at < (span + 1) * params.words; at++) {
      isKnown = isKnown && splitChannels[at] === earlierChannels[at];
      splits += popcnt(splitChannels[at]);
    }
    const from = earlierSubchannels.from((earlierSlots[span] - 1) * patches);
    const to = subchannels.from((splitSlots[span] - 1) * patches);
    if (isKnown) memory.copy(changetype<usize>(to), changetype<usize>(from), 4 * splits * patches);
    else splitSpans[count++] = span;
  }
  return count;
}
