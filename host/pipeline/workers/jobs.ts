import { setImmediate } from 'node:timers/promises';
import { type Backend, type Batch, timed, type Timings } from '../../../engine/contract.ts';
import type { Slab } from '../../navmesh/slab.ts';
import type { BuildConfig } from '../config.ts';
import { Heightfield } from '../regions/heightfield.ts';
import { slabsOf } from '../regions/regions.ts';
import type { Scratch } from '../scratch.ts';
import { batchOf, type Schedule } from '../tiles/schedule.ts';

/** What one thread works with. */
export interface JobContext {
  backend: Pick<Backend, 'kind' | 'run'>;
  scratch: Scratch;
  timings: Timings;
  onProgress?: (share: number) => void;
}

/** Does the jobs whose numbers it is given, and gives the slabs of each. */
export async function runJobs(
  schedule: Schedule,
  numbers: Iterator<number>,
  config: BuildConfig,
  context: JobContext,
): Promise<Map<number, Slab[]>> {
  const { backend, scratch, timings, onProgress } = context;
  const begin = () => {
    const { done, value: number } = numbers.next();
    if (done) return undefined;
    const batch = timed(timings, 'batch', () => batchOf(schedule, schedule.jobs[number], config, scratch));
    const result = heightfieldsOf(batch, config, context);
    result.catch(() => {}); // It is awaited later, and may fail before then.
    return { number, result };
  };

  const done = new Map<number, Slab[]>();
  let next = begin();
  try {
    while (next) {
      const { number } = next;
      const heightfields = await next.result;
      // A GPU runs the next batch while this one's polygons are made. The CPU would overwrite the heightfield.
      const isAhead = backend.kind === 'gpu';
      if (isAhead) next = begin();
      done.set(
        number,
        timed(timings, 'polygons', () => slabsOf(schedule.jobs[number], heightfields, config, scratch)),
      );
      onProgress?.((number + 1) / schedule.jobs.length);
      // Messages to and from other threads, and the caller's own events, need the event loop.
      if (schedule.jobs.length > 1) await setImmediate();
      if (!isAhead) next = begin();
    }
  } finally {
    await next?.result.catch(() => {});
  }
  return done;
}

/**
 * One for each posture, the lowest first. The height of the body changes only what is in its way, so they have the same
 * spans.
 */
async function heightfieldsOf(
  batch: Batch,
  { uprightHeadroom }: BuildConfig,
  context: JobContext,
): Promise<Heightfield[]> {
  const { backend, timings } = context;
  if (!uprightHeadroom) return [new Heightfield(batch, await backend.run(batch, timings))];
  const standing = { ...batch, kernelSettings: { ...batch.kernelSettings, headroom: uprightHeadroom } };
  const { channels, patchSlots, patchChannels } = await backend.run(standing, timings);
  const upright = { channels: channels.slice(), patchSlots: patchSlots.slice(), patchChannels: patchChannels.slice() };
  const low = await backend.run(batch, timings);
  return [new Heightfield(batch, low), new Heightfield(standing, { ...low, ...upright })];
}

/** The numbers of the jobs that this thread takes from a counter that all threads share. */
export function* takeJobs(counter: Int32Array, count: number): Generator<number> {
  for (;;) {
    const number = Atomics.add(counter, 0, 1);
    if (number >= count) return;
    yield number;
  }
}
