// Finds pinch points: places where the robot may fit in a part of a cell, and where that part may be the only way on.
//
// A *state* is a cell and a channel. Next to any wall there are states that fit only in a part of their cell, but a
// state that fits throughout its cell is close by and serves as well. So a partly fitting state, p, is a pinch only if
// no whole state, W, is within one cell and one channel of it, or if those within two fall into separate pieces.
//
//     beside a wall     in a narrow corridor     in a narrow door
//      # # # # #            # # # # #               W W # W W
//      . . p . .            . . p . .               W W p W W
//      W W W W W            # # # # #               W W # W W
//      not a pinch       pinch: no W nearby      pinch: two pieces
import { EAST, NORTH, OWN_CHANNELS, PINCH_SIDE, SOUTH, WEST } from '../../../engine/layout';
import { widen, Words } from '../common/words';
import { Params } from '../common/params';

const ROW_WORDS = PINCH_SIDE + 1;
/** One channel word for each of the 5 × 5 cells around the one being tested. Each row begins with a zero. */
const around = changetype<Words>(memory.data(4 * PINCH_SIDE * ROW_WORDS, 4));

/** Writes the channels in which each span is a pinch point, and the open ones that are *tight*: not by one piece of whole states. */
export function findPinches(
  params: Params,
  undecidedCount: i32,
  undecidedSpans: Words,
  connections: Words,
  channels: Words,
  possibleChannels: Words,
  openChannels: Words,
  pinches: Words,
  tightChannels: Words,
): void {
  const words = params.words;
  for (let i = 0; params.refinement > 1 && i < undecidedCount; i++) {
    const span = undecidedSpans[i];
    for (let word = 0, at = span * words; word < words; word++, at++) {
      const open = openChannels[at] & ~channels[at];
      if (!open) continue;

      const own = channels.from(word);
      const south = connections[4 * span + SOUTH];
      const north = connections[4 * span + NORTH];
      gatherRow(connections, own, words, connections[4 * south + SOUTH], 0);
      gatherRow(connections, own, words, connections[4 * north + NORTH], 4);
      const near =
        gatherRow(connections, own, words, south, 1) |
        gatherRow(connections, own, words, span, 2) |
        gatherRow(connections, own, words, north, 3);
      const byOnePiece = hasOddPieces();
      pinches[at] = open & possibleChannels[at] & ~(widen(near) & byOnePiece);
      // Where a rigid body rocks, only its subchannels have patches, so every pinch is tight.
      tightChannels[at] = open & ~(params.lift ? widen(near) & byOnePiece : byOnePiece);
    }
  }
}

/** Fills a row of `around` from the five spans in a line through `middle`. Returns the channels of the inner three. */
function gatherRow(connections: Words, channels: Words, words: i32, middle: i32, row: i32): i32 {
  const west = connections[4 * middle + WEST];
  const east = connections[4 * middle + EAST];
  const into = around.from(ROW_WORDS * row);
  into[1] = channels[connections[4 * west + WEST] * words];
  into[2] = channels[west * words];
  into[3] = channels[middle * words];
  into[4] = channels[east * words];
  into[5] = channels[connections[4 * east + EAST] * words];
  return into[2] | into[3] | into[4];
}

/**
 * For every channel at once, whether the 5 × 5 × 5 whole states around it form an odd number of pieces, not counting
 * holes. This is the parity of their Euler characteristic, which is that of the number of states plus the pairs, squares
 * and cubes that they form. It is odd for one piece, and even for none or two.
 */
function hasOddPieces(): i32 {
  let inChannels = i32x4.splat(0);
  let acrossChannels = inChannels;
  // The lanes take a row's first four cells, and then only its last.
  for (let first = 1; first <= 2; first++) {
    const lanes = first === 1 ? i32x4.splat(-1) : i32x4(0, 0, 0, -1);
    let south = i32x4.splat(0);
    let southWest = south;
    for (let at = first; at < PINCH_SIDE * ROW_WORDS; at += ROW_WORDS) {
      const states = v128.and(around.four(at), lanes);
      const west = around.four(at - 1);
      const pairs = v128.and(states, south);
      const westPairs = v128.and(west, southWest);
      // A state and its pair with the one to the west cancel, which leaves only the first of each run.
      inChannels = v128.xor(inChannels, v128.xor(v128.andnot(states, west), v128.andnot(pairs, westPairs)));
      acrossChannels = v128.xor(acrossChannels, v128.andnot(withNext(states), withNext(west)));
      acrossChannels = v128.xor(acrossChannels, v128.andnot(withNext(pairs), withNext(westPairs)));
      south = states;
      southWest = west;
    }
  }
  const inChannel = parityOf(inChannels);
  // A channel's block has five channels, and the four gaps between them.
  const both = inChannel ^ parityOf(acrossChannels);
  return (both << 2) ^ (both << 1) ^ both ^ (both >>> 1) ^ (inChannel >>> 2);
}

/** The states whose next channel is a state too. */
function withNext(states: v128): v128 {
  return v128.and(states, i32x4.shr_u(states, 1));
}

function parityOf(lanes: v128): i32 {
  const halves = v128.xor(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) ^ i32x4.extract_lane(halves, 1);
}

/**
 * Picks the channels to refine: the undecided ones at or next to a pinch. Gives each span with any a slot after those that
 * are taken, and returns how many are taken then.
 */
export function selectRefinedSpans(
  params: Params,
  undecidedCount: i32,
  undecidedSpans: Words,
  connections: Words,
  channels: Words,
  possibleChannels: Words,
  pinches: Words,
  channelsToRefine: Words,
  patchSlots: Words,
  takenSlots: i32,
): i32 {
  const words = params.words;
  let count = takenSlots;
  for (let i = 0; i < undecidedCount; i++) {
    const span = undecidedSpans[i];
    let anyToRefine = 0;
    for (let word = 0, at = span * words; word < words; word++, at++) {
      const undecided = possibleChannels[at] & ~channels[at] & widen(OWN_CHANNELS);
      const near = undecided ? inNine(connections, pinches.from(word), words, span) : 0;
      channelsToRefine[at] = undecided & widen(near);
      anyToRefine |= channelsToRefine[at];
    }
    if (anyToRefine) count++;
    patchSlots[span] = anyToRefine ? count : 0;
  }
  return count;
}

/** The channels that any of the 3 × 3 spans around one has in some sets. */
export function inNine(connections: Words, sets: Words, words: i32, span: i32): i32 {
  const south = inThree(connections, sets, words, connections[4 * span + SOUTH]);
  return (
    south | inThree(connections, sets, words, span) | inThree(connections, sets, words, connections[4 * span + NORTH])
  );
}

function inThree(connections: Words, sets: Words, words: i32, span: i32): i32 {
  return sets[span * words] | sets[connections[4 * span + EAST] * words] | sets[connections[4 * span + WEST] * words];
}
