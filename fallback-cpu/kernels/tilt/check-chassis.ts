// Tests a part of a rigid body where the ground may rock it.
import { Chassis } from '../common/chassis';
import { Arena } from '../common/arena';
import { bitOf, bitsOf, wordOf } from '../common/channels';
import { Band, Params } from '../common/params';
import { Words } from '../common/words';
import { Obstacles } from '../footprint/obstacles';

/**
 * Drops the channels in which the body tilts too much. Those in which the part may meet something, by rising, sinking or
 * leaning, are left open, so that only the test of subchannels can admit them. `free` is where free memory begins.
 */
export function checkChassis(
  params: Params,
  band: Band,
  undecidedCount: i32,
  undecidedSpans: Words,
  walk: Words,
  wheels: Words,
  patchMasks: Words,
  connections: Words,
  blocked: Words,
  clearances: Words,
  channels: Words,
  possibleChannels: Words,
  openChannels: Words,
  free: usize,
): void {
  const arena = Arena.at(free);
  const obstacles = Obstacles.make(arena, params, walk, patchMasks, connections, blocked);
  const chassis = Chassis.make(arena, band, wheels, clearances, obstacles);
  for (let entry = 0; entry < undecidedCount; entry++) {
    const first = undecidedSpans[entry] * params.words;
    for (let channel = 0, isThere = false; channel < params.period; channel++) {
      if (!(openChannels[first + wordOf(channel)] & bitOf(channel))) continue;
      if (!isThere) {
        obstacles.moveTo(undecidedSpans[entry], 0);
        chassis.survey();
        isThere = true;
      }
      const rests = chassis.rest(channel);
      if (rests && !mayTouch(chassis, channel)) continue;
      for (let word = 0; word < params.words; word++) {
        const kept = ~bitsOf(params, channel, word);
        channels[first + word] &= kept;
        possibleChannels[first + word] &= kept;
        if (!rests) openChannels[first + word] &= kept;
      }
    }
  }
}

/** Upright, the part has been tested against all but the added obstacles. */
function mayTouch(chassis: Chassis, channel: i32): bool {
  const obstacles = chassis.obstacles;
  const leans = chassis.leans;
  for (let at = 0, end = chassis.listLeans(); at < end; at += 2) {
    const first = leans[at] | leans[at + 1] ? 0 : obstacles.blockedCount;
    if (obstacles.listEntries(wordOf(channel), bitOf(channel), first, leans[at], leans[at + 1], 1)) return true;
  }
  return false;
}
