import { SUBCELLS } from '../../../engine/layout';
import { Chassis } from '../common/chassis';
import { Arena } from '../common/arena';
import { lowestChannel } from '../common/channels';
import { Band, Params } from '../common/params';
import { Words } from '../common/words';
import { fillPatches, Obstacles } from '../footprint/obstacles';

/** What is left of one table's subchannels, in each patch. */
const fitting = changetype<Words>(memory.data(4 * SUBCELLS, 16));

/**
 * Tests the subchannels of each split channel of the listed spans, in each patch of their cells. The base comes first, and each
 * other part takes from what it leaves. `free` is where free memory begins.
 */
export function checkSubchannels(
  params: Params,
  band: Band,
  splitCount: i32,
  splitSpans: Words,
  walk: Words,
  wheels: Words,
  patchMasks: Words,
  connections: Words,
  blocked: Words,
  distances: Words,
  clearances: Words,
  splitChannels: Words,
  splitSlots: Words,
  subchannels: Words,
  free: usize,
): void {
  const arena = Arena.at(free);
  const obstacles = Obstacles.make(arena, params, walk, patchMasks, connections, blocked);
  const chassis = Chassis.make(arena, band, wheels, clearances, obstacles);
  const patchCount = params.refinement * params.refinement;
  for (let entry = 0; entry < splitCount; entry++) {
    const span = splitSpans[entry];
    obstacles.moveTo(span, distances[span]);
    if (params.lift) chassis.survey();
    let patches = subchannels.from((splitSlots[span] - 1) * patchCount);
    for (let word = 0; word < params.words; word++) {
      for (let bits = splitChannels[span * params.words + word], tested = 0; bits; bits &= bits - 1) {
        if (!(tested & bits & -bits)) tested = checkTogether(chassis, word, bits);
        if (band.isBase) fillPatches(params, patches, -1 >>> (32 - params.subchannelCount));
        const shift = (lowestChannel(word, bits) * params.subchannelCount) & 31;
        for (let at = 0; at < patchCount; at += 4)
          patches.setFour(at, v128.and(patches.four(at), i32x4.shr_u(fitting.four(at), shift)));
        patches = patches.from(patchCount);
      }
    }
  }
}

/** Fills `fitting` for the lowest of a word's channels and, unless the body is rigid, for all in its table. Returns those. */
function checkTogether(chassis: Chassis, word: i32, bits: i32): i32 {
  const obstacles = chassis.obstacles;
  const params = obstacles.params;
  const first = lowestChannel(word, bits) * params.subchannelCount;
  const count = params.lift ? 1 : (32 - (first & 31)) / params.subchannelCount;
  const channels = bits & ((-1 >>> (32 - count)) << ctz(bits));
  const table = obstacles.patchMasks.from(
    (2 * params.words + (first >> 5)) * params.patchMaskSide * params.patchMaskSide,
  );
  if (params.lift) chassis.rest(lowestChannel(word, bits));
  fillPatches(params, fitting, -1);
  const leans = chassis.leans;
  for (let at = 0, end = chassis.listLeans(); at < end; at += 2)
    obstacles.ruleOut(
      table,
      obstacles.listEntries(word, channels, 0, leans[at], leans[at + 1], i32.MAX_VALUE),
      fitting,
    );
  return channels;
}
