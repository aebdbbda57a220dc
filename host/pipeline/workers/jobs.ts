import { setImmediate } from 'node:timers/promises';
import {
  type Backend,
  type Batch,
  BatchTooLarge,
  byFitArray,
  type FitData,
  timed,
  type Timings,
} from '../../../engine/contract.ts';
import type { Slab } from '../../navmesh/slab.ts';
import type { BuildConfig } from '../config.ts';
import { type Heightfields, slabsOf } from '../polygons.ts';
import type { Scratch } from '../scratch.ts';
import { batchOf, halveJob, type Job, type Schedule } from '../tiles/schedule.ts';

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
    const result = heightfieldsOf(batch, config, context).catch(unlessTooLarge);
    result.catch(() => {}); // It is awaited later, and may fail before then.
    return { number, batch, result };
  };

  const done = new Map<number, Slab[]>();
  let next = begin();
  try {
    while (next) {
      const { number, batch } = next;
      const job = schedule.jobs[number];
      const heightfields = await next.result;
      // A GPU runs the next batch while this one's polygons are made. The CPU would overwrite the heightfield.
      const isAhead = heightfields && backend.kind === 'gpu';
      if (isAhead) next = begin();
      done.set(number, await slabsFrom(job, batch, heightfields, config, context));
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

/** Without heightfields, the batch was too large for the device, and the job is done in halves. */
async function slabsFrom(
  job: Job,
  batch: Batch,
  heightfields: Heightfields | undefined,
  config: BuildConfig,
  context: JobContext,
): Promise<Slab[]> {
  if (heightfields)
    return timed(context.timings, 'polygons', () => slabsOf(job, batch, heightfields, config, context.scratch));
  const slabs: Slab[][] = [];
  for (const half of halveJob(job, config)) {
    const smaller = { ...batch, window: half.window };
    const result = await heightfieldsOf(smaller, config, context).catch(unlessTooLarge);
    slabs.push(await slabsFrom(half, smaller, result, config, context));
  }
  return slabs.flat();
}

function unlessTooLarge(error: unknown): undefined {
  if (!(error instanceof BatchTooLarge)) throw error;
}

/** The parts of the body change only what is in its way, so both postures have the same spans. */
async function heightfieldsOf(batch: Batch, config: BuildConfig, context: JobContext): Promise<Heightfields> {
  const { backend, timings } = context;
  if (!config.upright) return { low: await backend.run(batch, timings) };
  const result = await backend.run({ ...batch, footprint: config.upright }, timings);
  const copyOf = (fits: FitData) => byFitArray((name) => fits[name].slice());
  const upright = { ...copyOf(result), confirmed: result.confirmed && copyOf(result.confirmed) };
  return { low: await backend.run(batch, timings), upright };
}

/** The numbers of the jobs that this thread takes from a counter that all threads share. */
export function* takeJobs(counter: Int32Array, count: number): Generator<number> {
  for (;;) {
    const number = Atomics.add(counter, 0, 1);
    if (number >= count) return;
    yield number;
  }
}
