// Channel k of N holds the yaws within π/N of 2πk/N.
import { FULL_TURN } from '../base/angles.ts';

export function channelOf(yaw: number, channels: number): number {
  const turns = yaw / FULL_TURN;
  const channel = Math.round((turns - Math.floor(turns)) * channels);
  return channel === channels ? 0 : channel;
}
