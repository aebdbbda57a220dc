import { Arena } from '../common/arena';
import { Band, Params } from '../common/params';
import { Words } from '../common/words';
import { fillPatches, Obstacles } from '../footprint/obstacles';

/**
 * Tests the channels that were picked for refining, in each patch of each refined cell. The base comes first, and each other
 * part takes from what it leaves. `free` is where free memory begins.
 */
export function checkPatches(
  params: Params,
  band: Band,
  undecidedCount: i32,
  undecidedSpans: Words,
  walk: Words,
  patchMasks: Words,
  connections: Words,
  blocked: Words,
  distances: Words,
  channelsToRefine: Words,
  patchSlots: Words,
  patchChannels: Words,
  free: usize,
): void {
  const obstacles = Obstacles.make(Arena.at(free), params, walk, patchMasks, connections, blocked);
  const side = params.patchMaskSide;
  for (let entry = 0; entry < undecidedCount; entry++) {
    const span = undecidedSpans[entry];
    if (!patchSlots[span]) continue;
    obstacles.moveTo(span, distances[span]);
    for (let word = 0; word < params.words; word++) {
      const channels = channelsToRefine[span * params.words + word];
      const patches = patchChannels.from(
        ((patchSlots[span] - 1) * params.words + word) * params.refinement * params.refinement,
      );
      if (band.isBase) fillPatches(params, patches, channels);
      const count = obstacles.listEntries(word, channels, 0, 0, 0, 0);
      obstacles.ruleOut(patchMasks.from(2 * word * side * side), count, patches);
    }
  }
}
