import { STEP_MASKS, WHOLE_CELL } from '../../../engine/layout';
import { ALL_SUBCELLS, Words } from '../common/words';
import { Params } from '../common/params';
import { walkFootprint } from './walk';

/** A mask entry, read as one number, that rules out every channel in both its words. */
const EVERY_CHANNEL = ~(<u64>0);

/**
 * For each span and word, finds the channels that fit throughout the cell, and those that may fit in a part of it.
 * Tests all channels in one walk, except where the distance alone gives the answer.
 */
export function checkFootprints(
  params: Params,
  walk: Words,
  masks: Words,
  links: Words,
  blocked: Words,
  distances: Words,
  visited: Words,
  obstacleSteps: Words,
  obstacles: Words,
  channels: Words,
  possibleChannels: Words,
): void {
  for (let span = 0; span < params.spanCount; span++) {
    const distance = distances[span];
    const isTooTight = distance < params.inradiusSquared;
    const isUndecided = !isTooTight && distance < params.circumradiusSquared;
    const count = isUndecided
      ? walkFootprint(params, span, distance, walk, links, blocked, visited, obstacleSteps, obstacles)
      : 0;

    for (let word = 0; word < params.words; word++) {
      let ruledOut: u64 = isTooTight ? EVERY_CHANNEL : 0;
      for (let i = 0; i < count && ruledOut !== EVERY_CHANNEL; i++) {
        const entries = STEP_MASKS * (word * params.walkLength + obstacleSteps[i]);
        const whole = masks.pair(entries + WHOLE_CELL);
        const subcells = obstacles.pair(i);
        if (subcells === ALL_SUBCELLS || !(whole & ~ruledOut)) ruledOut |= whole;
        else for (let bits = subcells; bits; bits &= bits - 1) ruledOut |= masks.pair(entries + <i32>ctz(bits));
      }
      channels[span * params.words + word] = ~(<i32>ruledOut);
      possibleChannels[span * params.words + word] = ~(<i32>(ruledOut >> 32));
    }
  }
}
