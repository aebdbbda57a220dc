import { ALWAYS, EVERYWHERE, MASK_WORDS, SOMEWHERE, STEP_MASKS } from '../../../engine/layout';
import { Words } from '../common/words';
import { Params } from '../common/params';
import { Arena } from '../common/arena';
import { withObstacles } from './masks';
import { Obstacles } from './obstacles';
import { RowScan } from './row-scan';

/**
 * For each undecided span and word, keeps the channels in which a part fits throughout the cell, those in which it may fit in
 * some of it, and those in which it may do so in some subchannel. The row scan mostly gives the answer, and what is left needs
 * the walk. `free` is where free memory begins.
 */
export function checkFootprints(
  params: Params,
  undecidedCount: i32,
  undecidedSpans: Words,
  walk: Words,
  masks: Words,
  connections: Words,
  blocked: Words,
  boundaries: Words,
  rowDistances: Words,
  distances: Words,
  channels: Words,
  possibleChannels: Words,
  openChannels: Words,
  free: usize,
): void {
  const words = params.words;
  const wordMasks = MASK_WORDS * STEP_MASKS * params.walkLength;
  const arena = Arena.at(free);
  const obstacles = Obstacles.make(arena, params, walk, masks, connections, blocked);
  const scan = RowScan.make(arena, params, connections, blocked, boundaries, rowDistances);
  for (let word = 0; word < words; word++) scan.prepare(word, walk, params.walkLength, masks.from(word * wordMasks));

  for (let entry = 0; entry < undecidedCount; entry++) {
    const span = undecidedSpans[entry];
    let hasWalked = false;
    for (let word = 0, at = span * words; word < words; word++, at++) {
      let ruledOut = scan.run(span, word);
      if (!scan.isComplete) {
        if (!hasWalked) obstacles.moveTo(span, distances[span]);
        hasWalked = true;
        for (let i = 0; i < obstacles.count; i++) {
          const entries = masks.from(word * wordMasks + MASK_WORDS * STEP_MASKS * obstacles.steps[i]);
          ruledOut = withObstacles(ruledOut, entries, obstacles.subcells.pair(i));
        }
      }
      channels[at] &= ~i32x4.extract_lane(ruledOut, <u8>SOMEWHERE);
      possibleChannels[at] &= ~i32x4.extract_lane(ruledOut, <u8>EVERYWHERE);
      openChannels[at] &= ~i32x4.extract_lane(ruledOut, <u8>ALWAYS);
    }
  }
}

/** The distance alone decides most spans. This gives the others all channels, lists them, and returns their number. */
export function decideByDistance(
  params: Params,
  distances: Words,
  channels: Words,
  possibleChannels: Words,
  openChannels: Words,
  undecidedSpans: Words,
): i32 {
  const words = params.words;
  const inner = params.inradiusSquared;
  const outer = params.circumradiusSquared;
  let count = 0;
  for (let span = 0, end = params.spanCount; span < end; span++) {
    const distance = distances[span];
    const fits = -i32(distance >= inner);
    let at = span * words;
    do channels[at] = possibleChannels[at] = openChannels[at] = fits;
    while (++at < (span + 1) * words);
    undecidedSpans[count] = span;
    count += fits & i32(distance < outer);
  }
  return count;
}
