// Which channels of each refined cell have their patches kept, and at which level of detail (fits.ts).
import { Arena } from '../common/arena';
import { bitOf, wordOf } from '../common/channels';
import { Params } from '../common/params';
import { Words } from '../common/words';

/** All spans without patches share slot 0, which stays empty. */
@unmanaged
@final
export class Kept {
  params: Params;
  patchSlots: Words;
  /** By slot: a channel set, and for each channel of the period a byte with 1 + its level, or 0. */
  channels: Words;
  levels: usize;

  static make(arena: Arena, params: Params, patchSlots: Words, slots: i32): Kept {
    const kept = arena.make<Kept>();
    kept.params = params;
    kept.patchSlots = patchSlots;
    kept.channels = arena.filled((slots + 1) * params.words, 0);
    kept.levels = changetype<usize>(arena.filled((((slots + 1) * params.period) >> 2) + 1, 0));
    return kept;
  }

  /** It is -1 if the channel is not kept. */
  @inline levelOf(span: i32, channel: i32): i32 {
    return <i32>load<u8>(this.levels + this.patchSlots[span] * this.params.period + channel) - 1;
  }

  @inline channelsOf(span: i32, word: i32): i32 {
    return this.channels[this.patchSlots[span] * this.params.words + word];
  }

  add(span: i32, channel: i32, level: i32): void {
    const slot = this.patchSlots[span];
    if (!slot || level <= this.levelOf(span, channel)) return;
    this.channels[slot * this.params.words + wordOf(channel)] |= bitOf(channel);
    store<u8>(this.levels + slot * this.params.period + channel, level + 1);
  }
}
