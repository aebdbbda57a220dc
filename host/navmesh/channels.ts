// Channel k of N holds the yaws within π/N of 2πk/N.
import { degrees, FULL_TURN, wrap } from '../base/angles.ts';

/** Consecutive channels. They may run past the last channel and on from the first. */
export interface Run {
  first: number;
  count: number;
}

export function channelOf(yaw: number, channels: number): number {
  const turns = yaw / FULL_TURN;
  const channel = Math.round((turns - Math.floor(turns)) * channels);
  return channel === channels ? 0 : channel;
}

/** Groups channels into runs. `channels` are in ascending order, out of `total`. */
function runsOf(channels: readonly number[], total: number): Run[] {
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
