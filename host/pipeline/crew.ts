import { TRIANGLE_WORDS } from '../../engine/layout.ts';
import type { Slab } from '../navmesh/slab.ts';
import { Thread } from '../thread.ts';
import type { Schedule } from './batches.ts';
import type { Requests } from './helper.ts';
import { draw, runJobs, type Workplace } from './jobs.ts';
import type { Recipe } from './recipe.ts';

/** A helper takes as long to start and warm up as this many triangles and columns take to build. */
const WORTH_A_THREAD = 4e6;

/** Threads that run jobs on the CPU beside the calling one. They read the triangles from shared memory. */
export class Crew {
  readonly #most: number;
  readonly #worthAThread: number;
  /** All that there has been to share so far: a run of middling builds pays for a helper too. */
  #work = 0;
  #helpers: Thread<Requests>[] = [];

  constructor(helpers: number, worthAThread = WORTH_A_THREAD) {
    this.#worthAThread = worthAThread;
    this.#most = helpers;
  }

  /** Shared, if they are many. Fresh pages cost more than filling them, so a helper fetches them from the far end. */
  readonly allocate = (triangles: number): Int32Array => {
    if (!this.#most || triangles < this.#worthAThread / 8) return new Int32Array(TRIANGLE_WORDS * triangles);
    const words = new Int32Array(new SharedArrayBuffer(4 * TRIANGLE_WORDS * triangles));
    this.#hire(triangles / this.#worthAThread)[0]
      ?.ask('touch', words)
      .catch(() => {});
    return words;
  };

  async run(schedule: Schedule, recipe: Recipe, place: Workplace): Promise<Map<number, Slab[]>> {
    const { jobs, triangles, runs } = schedule;
    for (const { triangles, window } of jobs.length > 1 ? jobs : [])
      this.#work += triangles + window.columnsX * window.columnsY;
    if (jobs.length < 2 || !this.#hire(Math.min(jobs.length - 1, this.#work / this.#worthAThread)).length)
      return runJobs(schedule, jobs.keys(), recipe, place);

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

  /** Helpers are started when there is work to pay for them, and then kept. */
  #hire(wanted: number): Thread<Requests>[] {
    this.#helpers = this.#helpers.filter(({ isAlive }) => isAlive);
    while (this.#helpers.length + 1 <= Math.min(this.#most, wanted))
      this.#helpers.push(new Thread('helper', import.meta.url));
    return this.#helpers;
  }
}

function shared(words: Int32Array): Int32Array {
  if (words.buffer instanceof SharedArrayBuffer) return words;
  const copy = new Int32Array(new SharedArrayBuffer(words.byteLength));
  copy.set(words);
  return copy;
}
