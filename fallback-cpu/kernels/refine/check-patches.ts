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

/** The channels that fit at each subcell of one row. */
const fitting = changetype<Words>(memory.data(4 * SUBCELLS_ACROSS, 16));

/**
 * Tests the channels that were picked for refining, in each patch of each refined cell. `entries` is working memory, with
 * a word for each step and subcell.
 */
export function checkPatches(
  params: Params,
  undecidedCount: i32,
  undecidedSpans: Words,
  walk: Words,
  masks: Words,
  patchMasks: Words,
  connections: Words,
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
  const side = params.patchMaskSide;
  const pitch = SUBCELLS_ACROSS / refinement;

  for (let entry = 0; entry < undecidedCount; entry++) {
    const span = undecidedSpans[entry];
    if (!patchSlots[span]) continue;
    const found = walkFootprint(
      params,
      span,
      distances[span],
      walk,
      connections,
      blocked,
      visited,
      obstacleSteps,
      obstacles,
    );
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
      for (let row = 0; row < SUBCELLS_ACROSS; row += 2 * pitch) {
        // Two rows share each turn of the loop.
        const table = patchMasks.from(-row * side - (SUBCELLS_ACROSS - 1));
        const next = table.from(-pitch * side);
        let east = i32x4.splat(~channels);
        let west = east;
        let nextEast = east;
        let nextWest = east;
        for (let i = 0; i < count; i++) {
          const own = table.from(entries[i]);
          const nextOwn = next.from(entries[i]);
          east = v128.or(east, own.four(0));
          west = v128.or(west, own.four(4));
          nextEast = v128.or(nextEast, nextOwn.four(0));
          nextWest = v128.or(nextWest, nextOwn.four(4));
        }
        pickPatches(east, west, pitch, patchChannels.from(at));
        pickPatches(nextEast, nextWest, pitch, patchChannels.from(at + refinement));
        at += 2 * refinement;
      }
    }
  }
}

function pickPatches(east: v128, west: v128, pitch: i32, patches: Words): void {
  fitting.setFour(0, v128.not(i32x4.shuffle(west, west, 3, 2, 1, 0)));
  fitting.setFour(4, v128.not(i32x4.shuffle(east, east, 3, 2, 1, 0)));
  for (let column = 0, patch = 0; column < SUBCELLS_ACROSS; column += pitch) patches[patch++] = fitting[column];
}
