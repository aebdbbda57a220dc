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
import { EAST, NORTH, OWN_CHANNELS, SOUTH, WEST } from '../../../engine/layout';
import { widen, Words } from '../common/words';
import { Params } from '../common/params';

const SIDE = 5;
/** One channel word for each of the 5 × 5 cells around the one being tested. */
const around = changetype<Words>(memory.data(4 * SIDE * SIDE, 4));

/** Writes the channels in which each span is a pinch point. */
export function findPinches(
  params: Params,
  links: Words,
  channels: Words,
  possibleChannels: Words,
  pinches: Words,
): void {
  const words = params.words;
  for (let at = 0; params.refinement > 1 && at < params.spanCount * words; at++) {
    const undecided = possibleChannels[at] & ~channels[at];
    if (!undecided) continue;

    for (let row = 0; row < SIDE; row++) {
      const middle = inLine(links, at / words, row, SOUTH, NORTH);
      for (let i = 0; i < SIDE; i++)
        around[SIDE * row + i] = channels[inLine(links, middle, i, WEST, EAST) * words + (at % words)];
    }
    let near = 0;
    for (let i = SIDE + 1; i < 4 * SIDE; i += SIDE) near |= around[i] | around[i + 1] | around[i + 2];
    pinches[at] = undecided & ~(widen(near) & hasOddPieces());
  }
}

/** One of five spans in a line. Index 2 is `middle`, lower indices lie `back` from it, and higher ones `ahead`. */
function inLine(links: Words, middle: i32, index: i32, back: i32, ahead: i32): i32 {
  const direction = index < 2 ? back : ahead;
  const next = index === 2 ? middle : links[4 * middle + direction];
  const isEnd = (index & 3) === 0;
  return isEnd ? links[4 * next + direction] : next;
}

/**
 * For every channel at once, whether the 5 × 5 × 5 whole states around it form an odd number of pieces, not counting
 * holes. This is the parity of their Euler characteristic, which is that of the number of states plus the pairs, squares
 * and cubes that they form. It is odd for one piece, and even for none or two.
 */
function hasOddPieces(): i32 {
  let inChannel = 0;
  let acrossChannels = 0;
  for (let row = 0; row < SIDE; row++) {
    for (let i = SIDE * row, west = 0, westPair = 0; i < SIDE * (row + 1); i++) {
      const state = around[i];
      const pair = row ? state & around[i - SIDE] : 0;
      // A state and its pair with the one to the west cancel, which leaves only the first of each run.
      inChannel ^= (state & ~west) ^ (pair & ~westPair);
      acrossChannels ^= (withNext(state) & ~withNext(west)) ^ (withNext(pair) & ~withNext(westPair));
      west = state;
      westPair = pair;
    }
  }
  // A channel's block has five channels, and the four gaps between them.
  const both = inChannel ^ acrossChannels;
  return (both << 2) ^ (both << 1) ^ both ^ (both >>> 1) ^ (inChannel >>> 2);
}

/** The states whose next channel is a state too. */
function withNext(states: i32): i32 {
  return states & (states >>> 1);
}

/** Picks the channels to refine: the undecided ones at or next to a pinch. Gives each span with any a slot, and counts them. */
export function selectRefinedSpans(
  params: Params,
  links: Words,
  channels: Words,
  possibleChannels: Words,
  pinches: Words,
  channelsToRefine: Words,
  patchSlots: Words,
): i32 {
  const words = params.words;
  let count = 0;
  for (let span = 0; span < params.spanCount; span++) {
    let anyToRefine = 0;
    for (let word = 0, at = span * words; word < words; word++, at++) {
      const undecided = possibleChannels[at] & ~channels[at] & widen(OWN_CHANNELS);
      let near = 0;
      for (let row = 1; undecided && row <= 3; row++) {
        const middle = inLine(links, span, row, SOUTH, NORTH);
        for (let i = 1; i <= 3; i++) near |= pinches[inLine(links, middle, i, WEST, EAST) * words + word];
      }
      channelsToRefine[at] = undecided & widen(near);
      anyToRefine |= channelsToRefine[at];
    }
    if (anyToRefine) count++;
    patchSlots[span] = anyToRefine ? count : 0;
  }
  return count;
}
