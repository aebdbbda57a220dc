// Where a channel of the period is in a channel set. engine/layout.ts has the layout.
import { GUARD_CHANNELS, WORD_CHANNELS } from '../../../engine/layout';
import { Params } from './params';
import { clamp } from './words';

/** The word that has it among its own. */
export function wordOf(channel: i32): i32 {
  return <u32>channel / WORD_CHANNELS;
}

/** Its bit in that word. */
export function bitOf(channel: i32): i32 {
  return 1 << (GUARD_CHANNELS + channel - WORD_CHANNELS * wordOf(channel));
}

/** All its bits in any word, the guard bits and the repeats included. */
export function bitsOf(params: Params, channel: i32, word: i32): i32 {
  const period = params.period;
  let bits = 0;
  for (let bit = (channel + GUARD_CHANNELS + word * WORD_CHANNELS * (period - 1)) % period; bit < 32; bit += period)
    bits |= 1 << bit;
  return bits;
}

/** The bits of a word that are channels of the period, and not repeats. */
export function ownBitsOf(params: Params, word: i32): i32 {
  return ((1 << min(params.period - word * WORD_CHANNELS, WORD_CHANNELS)) - 1) << GUARD_CHANNELS;
}

/** The channel of the lowest of some of those. */
export function lowestChannel(word: i32, bits: i32): i32 {
  return word * WORD_CHANNELS + ctz(bits) - GUARD_CHANNELS;
}

/** The x of the cell that lies two cells away along a channel's heading, after so many further sixteenths of a turn. */
export function cellsAlong(params: Params, channel: i32, further: i32): i32 {
  const sixteenths = ((16 * channel + (params.channelCount >> 1)) / params.channelCount + further) & 15;
  return clamp(abs(sixteenths - 8) - 4, -2, 2);
}
