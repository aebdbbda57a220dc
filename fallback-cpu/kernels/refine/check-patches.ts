import {
  MASK_WORDS,
  SOMEWHERE,
  STEP_MASKS,
  STEP_WORDS,
  SUBCELL_OFFSET,
  SUBCELLS_ACROSS,
  WHOLE_CELL,
} from '../../../engine/layout';
import { ALL_SUBCELLS, Words } from '../common/words';
import { Params } from '../common/params';
import { walkFootprint } from '../footprint/walk';

/** The channels ruled out at each subcell of one row. */
const ruledOut = changetype<Words>(memory.data(4 * SUBCELLS_ACROSS, 16));

/**
 * Tests the channels that were picked for refining, in each patch of each refined cell. `entries` is working memory, with
 * a word for each step and subcell.
 */
export function checkPatches(
  params: Params,
  walk: Words,
  masks: Words,
  patchMasks: Words,
  links: Words,
  blocked: Words,
  distances: Words,
  channelsToRefine: Words,
  patchSlots: Words,
  visited: Words,
  obstacleSteps: Words,
  obstacles: Words,
  entries: Words,
  patchChannels: Words,
): void {
  const refinement = params.refinement;
  const side = 16 * params.reach + 15;
  const pitch = SUBCELLS_ACROSS / refinement;

  for (let span = 0; span < params.spanCount; span++) {
    if (!patchSlots[span]) continue;
    const found = walkFootprint(params, span, distances[span], walk, links, blocked, visited, obstacleSteps, obstacles);
    for (let word = 0; word < params.words; word++) {
      const channels = channelsToRefine[span * params.words + word];
      // List where each obstacle that bears on those channels is in `patchMasks`.
      let count = 0;
      for (let i = 0; i < found; i++) {
        const stepMasks = masks.from(MASK_WORDS * STEP_MASKS * (word * params.walkLength + obstacleSteps[i]));
        if (!(stepMasks[MASK_WORDS * WHOLE_CELL + SOMEWHERE] & channels)) continue;
        const cell = 2 * word * side * side + walk[STEP_WORDS * obstacleSteps[i] + SUBCELL_OFFSET];
        if (obstacles.pair(i) === ALL_SUBCELLS) {
          // A wholly blocked cell is its last subcell, in the second table.
          entries[count++] = cell + side * side + (SUBCELLS_ACROSS - 1) * (side + 1);
          continue;
        }
        for (let bits = obstacles.pair(i); bits; bits &= bits - 1) {
          const subcell = <i32>ctz(bits);
          entries[count] = cell + (subcell >> 3) * side + (subcell & 7);
          count += i32((stepMasks[MASK_WORDS * subcell + SOMEWHERE] & channels) !== 0);
        }
      }

      // A row's eight subcells are tested side by side, from the last to the first, and its patches picked from those.
      let at = ((patchSlots[span] - 1) * params.words + word) * refinement * refinement;
      for (let row = 0; row < SUBCELLS_ACROSS; row += pitch) {
        const table = patchMasks.from(-row * side - (SUBCELLS_ACROSS - 1));
        let east = i32x4.splat(~channels);
        let west = east;
        for (let i = 0; i < count; i++) {
          east = v128.or(east, table.four(entries[i]));
          west = v128.or(west, table.four(entries[i] + 4));
        }
        ruledOut.setFour(0, east);
        ruledOut.setFour(4, west);
        for (let column = SUBCELLS_ACROSS - 1; column >= 0; column -= pitch) patchChannels[at++] = ~ruledOut[column];
      }
    }
  }
}
