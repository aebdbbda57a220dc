import { setImmediate } from 'node:timers/promises';
import type { Slab } from '../navmesh/slab.ts';
import { Thread } from '../thread.ts';
import type { Schedule } from './batches.ts';
import type { Requests } from './helper.ts';
import { draw, runJobs, type Workplace } from './jobs.ts';
import type { Recipe } from './recipe.ts';

/** A helper takes as long to start and warm up as this many triangles and columns take to build. */
const WORTH_A_THREAD = 1.5e6;

/** Threads that run jobs on the CPU beside the calling one. They read the triangles from shared memory. */
export class Crew {
  readonly #most: number;
  #helpers: Thread<Requests>[] = [];

  constructor(helpers: number) {
    this.#most = helpers;
  }

  /** Helpers are started when there is work to pay for them, and then kept. */
  async run(
    schedule: Schedule,
    recipe: Recipe,
    place: Workplace,
    worthAThread = WORTH_A_THREAD,
  ): Promise<Map<number, Slab[]>> {
    const { jobs, triangles, runs } = schedule;
    const work = jobs.reduce((sum, job) => sum + job.triangles + job.window.columnsX * job.window.columnsY, 0);
    this.#helpers = this.#helpers.filter(({ isAlive }) => isAlive);
    while (this.#helpers.length < Math.min(this.#most, jobs.length - 1, Math.floor(work / worthAThread)))
      this.#helpers.push(new Thread('helper', import.meta.url));
    if (!this.#helpers.length || jobs.length < 2) return runJobs(schedule, jobs.keys(), recipe, place);

    // A helper hears nothing new until its last answer has been taken in.
    await setImmediate();
    const counter = shared(new Int32Array(1));
    const common = { jobs, triangles: shared(triangles), runs: shared(runs!) };
    const helping = Promise.allSettled(this.#helpers.map((helper) => helper.ask('help', common, counter, recipe)));
    const done = await runJobs(schedule, draw(counter, jobs.length), recipe, place).finally(() =>
      Atomics.store(counter, 0, jobs.length),
    );

    const since = performance.now();
    for (const help of done.size < jobs.length ? await helping : [])
      if (help.status === 'fulfilled') help.value.forEach((slabs, number) => done.set(number, slabs));
    place.timings.helpers = (place.timings.helpers ?? 0) + performance.now() - since;
    // What a helper drew and failed to do is done here, where its error, if it comes again, reaches the caller.
    const lost = [...jobs.keys()].filter((number) => !done.has(number));
    place.onProgress?.(1);
    return new Map([...done, ...(await runJobs(schedule, lost.values(), recipe, { ...place, onProgress: undefined }))]);
  }

  async close(): Promise<void> {
    await Promise.all(this.#helpers.splice(0).map((helper) => helper.close('the engine is closed')));
  }
}

function shared(words: Int32Array): Int32Array {
  if (words.buffer instanceof SharedArrayBuffer) return words;
  const copy = new Int32Array(new SharedArrayBuffer(words.byteLength));
  copy.set(words);
  return copy;
}
