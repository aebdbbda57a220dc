import { STEP_MASKS } from '../../../engine/layout';
import { Words } from '../common/words';
import { Params } from '../common/params';
import { Arena } from '../common/arena';
import { withObstacles } from './masks';
import { RowScan } from './row-scan';
import { walkFootprint } from './walk';

/**
 * For each undecided span and word, keeps the channels that fit throughout the cell, and those that may fit in a part of
 * it. The row scan mostly gives the answer, and what is left needs the walk. `free` is where free memory begins.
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
  visited: Words,
  obstacleSteps: Words,
  obstacles: Words,
  channels: Words,
  possibleChannels: Words,
  free: usize,
): void {
  const words = params.words;
  const wordMasks = 2 * STEP_MASKS * params.walkLength;
  const scan = RowScan.make(Arena.at(free), params, connections, blocked, boundaries, rowDistances);
  for (let word = 0; word < words; word++) scan.prepare(word, walk, params.walkLength, masks.from(word * wordMasks));

  for (let entry = 0; entry < undecidedCount; entry++) {
    const span = undecidedSpans[entry];
    const distance = distances[span];
    let count = -1;
    for (let word = 0; word < words; word++) {
      let ruledOut = scan.run(span, word);
      if (!scan.isComplete) {
        if (count < 0)
          count = walkFootprint(params, span, distance, walk, connections, blocked, visited, obstacleSteps, obstacles);
        for (let i = 0; i < count; i++)
          ruledOut = withObstacles(
            ruledOut,
            masks.from(word * wordMasks + 2 * STEP_MASKS * obstacleSteps[i]),
            obstacles.pair(i),
          );
      }
      channels[span * words + word] &= ~(<i32>ruledOut);
      possibleChannels[span * words + word] &= ~(<i32>(ruledOut >> 32));
    }
  }
}

/** The distance alone decides most spans. This gives the others all channels, lists them, and returns their number. */
export function decideByDistance(
  params: Params,
  distances: Words,
  channels: Words,
  possibleChannels: Words,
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
    do channels[at] = possibleChannels[at] = fits;
    while (++at < (span + 1) * words);
    undecidedSpans[count] = span;
    count += fits & i32(distance < outer);
  }
  return count;
}
