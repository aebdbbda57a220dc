// Channel k of N holds the yaws within π/N of 2πk/N.

export const FULL_TURN = 2 * Math.PI;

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

/** The same angle, between -π and π. */
export function wrap(angle: number): number {
  return angle - FULL_TURN * Math.floor(angle * (1 / FULL_TURN) + 0.5);
}

export function channelOf(yaw: number, channels: number): number {
  const turns = yaw / FULL_TURN;
  const channel = Math.round((turns - Math.floor(turns)) * channels);
  return channel === channels ? 0 : channel;
}

/** Reads a set whose bits begin at `words[at]`. */
export function readChannelSet(words: Int32Array, at: number, count: number): ChannelSet {
  const channels: number[] = [];
  for (let channel = 0; channel < count; channel++)
    if (words[at + (channel >> 5)] & (1 << channel)) channels.push(channel);
  return { channels, runs: runsOf(channels, count) };
}

/** `channels` are in ascending order, out of `total`. */
export function runsOf(channels: readonly number[], total: number): Run[] {
  const runs: Run[] = [];
  channels.forEach((channel, i) => {
    if (i && channels[i - 1] === channel - 1) runs[runs.length - 1].count++;
    else runs.push({ first: channel, count: 1 });
  });
  if (runs.length > 1 && channels[0] === 0 && channels.at(-1) === total - 1) runs.at(-1)!.count += runs.shift()!.count;
  return runs;
}

export function degrees(radians: number): string {
  return `${Number(((radians * 180) / Math.PI).toFixed(1))}°`;
}

/** As ranges of degrees, for people. */
export function describeChannels(channels: readonly number[], total: number): string {
  const edge = (channel: number) => degrees(wrap(((channel - 0.5) * FULL_TURN) / total));
  return runsOf(channels, total)
    .map(({ first, count }) => `${edge(first)} to ${edge(first + count)}`)
    .join(', ');
}
