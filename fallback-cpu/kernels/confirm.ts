// The `confirm` stage, which finds where the robot fits if nothing is assumed. A *doubt* is a subcell that is blocked only
// then. The GPU tests every span again. Here the first result is copied, and only the spans near a doubt are tested.
import { CLEARANCE_WORDS, OVER, OVER_DEPTH, PINCH_CELLS, UNDER_DEPTH } from '../../engine/layout';
import { Arena } from './common/arena';
import { Params } from './common/params';
import { Words } from './common/words';

/** Nearness is kept for squares of 4 × 4 columns. */
const SQUARE_SHIFT = 2;

/** For the confirmed result, what may be in the way is in the way. */
export function addSuspects(
  params: Params,
  suspects: Words,
  suspectClearances: Words,
  blocked: Words,
  clearances: Words,
): void {
  for (let span = 0, end = params.spanCount; span < end; span++) {
    blocked.setPair(span, blocked.pair(span) | suspects.pair(span));
    if (!params.lift) continue;
    const record = clearances.from(CLEARANCE_WORDS * span);
    const suspect = suspectClearances.from(CLEARANCE_WORDS * span);
    record.setFour(OVER, v128.or(record.four(OVER), suspect.four(OVER)));
    for (let at = OVER_DEPTH; at <= UNDER_DEPTH; at++) if (suspect[at]) record[at] = max(record[at], suspect[at]);
  }
}

/**
 * Takes the first result back on the spans that a doubt may change, as far as that must be worked out again. Lists those
 * that the distance does not decide, and returns their number. Unless `isAllInBase`, the base's obstacles do not show
 * every doubt, and all spans are taken back. `free` is where free memory begins.
 */
export function reopenNearDoubts(
  params: Params,
  isAllInBase: bool,
  columnStarts: Words,
  assumedBlocked: Words,
  blocked: Words,
  distances: Words,
  channels: Words,
  possibleChannels: Words,
  openChannels: Words,
  pinches: Words,
  tightChannels: Words,
  channelsToRefine: Words,
  patchSlots: Words,
  splitSlots: Words,
  undecidedSpans: Words,
  free: usize,
): i32 {
  const squaresX = (params.columnsX >> SQUARE_SHIFT) + 1;
  const isNear = Arena.at(free).filled(squaresX * ((params.columnsY >> SQUARE_SHIFT) + 1), u8(!isAllInBase));
  if (isAllInBase) markNearDoubts(params, columnStarts, assumedBlocked, blocked, squaresX, isNear);

  let count = 0;
  for (let y = 0; y < params.columnsY; y++) {
    for (let square = 0; square < squaresX; square++) {
      if (!isNear[(y >> SQUARE_SHIFT) * squaresX + square]) continue;
      const end = firstSpanOf(params, columnStarts, square + 1, y);
      for (let span = firstSpanOf(params, columnStarts, square, y); span < end; span++) {
        const mayFit = -i32(distances[span] >= params.inradiusSquared);
        let open = 0;
        for (let at = span * params.words; at < (span + 1) * params.words; at++) {
          channels[at] &= mayFit;
          possibleChannels[at] &= mayFit;
          openChannels[at] &= mayFit;
          open |= openChannels[at];
          pinches[at] = tightChannels[at] = channelsToRefine[at] = 0;
        }
        patchSlots[span] = splitSlots[span] = 0;
        if (open && distances[span] < params.circumradiusSquared) undecidedSpans[count++] = span;
      }
    }
  }
  return count;
}

function markNearDoubts(
  params: Params,
  columnStarts: Words,
  assumedBlocked: Words,
  blocked: Words,
  squaresX: i32,
  isNear: Words,
): void {
  const reach = params.reach + PINCH_CELLS + 1;
  for (let y = 0; y < params.columnsY; y++) {
    for (let square = 0; square < squaresX; square++) {
      let doubts: u64 = 0;
      const end = firstSpanOf(params, columnStarts, square + 1, y);
      for (let span = firstSpanOf(params, columnStarts, square, y); span < end; span++)
        doubts |= blocked.pair(span) ^ assumedBlocked.pair(span);
      if (!doubts) continue;
      const west = max((square << SQUARE_SHIFT) - reach, 0) >> SQUARE_SHIFT;
      const east = min(((square + 1) << SQUARE_SHIFT) - 1 + reach, params.columnsX) >> SQUARE_SHIFT;
      const north = min(y + reach, params.columnsY) >> SQUARE_SHIFT;
      for (let row = max(y - reach, 0) >> SQUARE_SHIFT; row <= north; row++)
        for (let at = row * squaresX + west; at <= row * squaresX + east; at++) isNear[at] = 1;
    }
  }
}

/** Where the spans of a square begin, in one row of columns. */
function firstSpanOf(params: Params, columnStarts: Words, square: i32, y: i32): i32 {
  return columnStarts[y * params.columnsX + min(square << SQUARE_SHIFT, params.columnsX)];
}
