// Channel k of N holds the yaws within π/N of 2πk/N.
import { degrees, FULL_TURN, wrap } from '../base/angles.ts';

/** Consecutive channels. They may run past the last channel and on from the first. */
export interface Run {
  first: number;
  count: number;
}

/** A set of channels that many polygons share. */
export interface ChannelSet {
  /** In ascending order. */
  channels: number[];
  runs: Run[];
}

export function channelOf(yaw: number, channels: number): number {
  const turns = yaw / FULL_TURN;
  const channel = Math.round((turns - Math.floor(turns)) * channels);
  return channel === channels ? 0 : channel;
}

/** Reads a set whose bits begin at `words[at]`. */
export function readChannelSet(words: Int32Array, at: number, count: number): ChannelSet {
  const channels: number[] = [];
  for (let channel = 0; channel < count; channel++) {
    const word = words[at + Math.floor(channel / 32)];
    if (word & (1 << (channel % 32))) channels.push(channel);
  }
  return { channels, runs: runsOf(channels, count) };
}

/** Groups channels into runs. `channels` are in ascending order, out of `total`. */
export function runsOf(channels: readonly number[], total: number): Run[] {
  const runs: Run[] = [];
  channels.forEach((channel, i) => {
    if (i && channels[i - 1] === channel - 1) runs[runs.length - 1].count++;
    else runs.push({ first: channel, count: 1 });
  });
  const wrapsAround = runs.length > 1 && channels[0] === 0 && channels.at(-1) === total - 1;
  if (wrapsAround) {
    const head = runs.shift()!;
    runs.at(-1)!.count += head.count;
  }
  return runs;
}

/** As ranges of degrees, for people. */
export function describeChannels(channels: readonly number[], total: number): string {
  const edge = (channel: number) => degrees(wrap(((channel - 0.5) * FULL_TURN) / total));
  return runsOf(channels, total)
    .map(({ first, count }) => `${edge(first)} to ${edge(first + count)}`)
    .join(', ');
}
