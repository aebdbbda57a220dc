import { setTimeout as sleep } from 'node:timers/promises';

/** A slow task rests this many times as long as it worked, which leaves the rest of the time to plans. */
const REST = 3;

/** Runs a task at most once in `period` milliseconds, until it is stopped or fails. */
export async function repeat(period: number, stop: AbortSignal, task: () => unknown): Promise<void> {
  while (!stop.aborted) {
    const began = performance.now();
    await task();
    const took = performance.now() - began;
    await sleep(Math.max(period - took, REST * took), undefined, { signal: stop }).catch(() => {});
  }
}
