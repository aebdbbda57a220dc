import { TRIANGLE_WORDS } from '../../../engine/layout.ts';
import type { Slab } from '../../navmesh/slab.ts';
import type { BuildConfig } from '../config.ts';
import type { Schedule } from '../tiles/schedule.ts';
import { type JobContext, runJobs, takeJobs } from './jobs.ts';
import { Thread } from './thread.ts';
import type { Requests } from './worker.ts';

/** A worker takes as long to start and warm up as this many triangles and columns take to build. */
const WORTH_A_THREAD = 4e6;

/** Threads that run jobs on the CPU beside the calling one. They read the triangles and prisms from shared memory. */
export class WorkerPool {
  readonly #maxWorkers: number;
  readonly #worthAThread: number;
  /** All that there has been to share so far: a run of middling builds pays for a worker too. */
  #work = 0;
  #workers: Thread<Requests>[] = [];

  constructor(maxWorkers: number, worthAThread = WORTH_A_THREAD) {
    this.#maxWorkers = maxWorkers;
    this.#worthAThread = worthAThread;
  }

  /**
   * Memory for triangles, shared if they are many. The system hands over fresh pages more slowly than they are filled,
   * so a worker fetches them meanwhile, from the far end.
   */
  readonly allocate = (triangles: number): Int32Array => {
    if (!this.#maxWorkers || triangles < this.#worthAThread / 8) return new Int32Array(TRIANGLE_WORDS * triangles);
    const words = new Int32Array(new SharedArrayBuffer(4 * TRIANGLE_WORDS * triangles));
    const [worker] = this.#startWorkers(triangles / this.#worthAThread);
    worker?.ask('touchPages', words).catch(() => {});
    return words;
  };

  /** Gives the slabs of each job, by its number. */
  async run(schedule: Schedule, config: BuildConfig, context: JobContext): Promise<Map<number, Slab[]>> {
    const { jobs } = schedule;
    if (jobs.length < 2) return runJobs(schedule, jobs.keys(), config, context);
    for (const { triangles, window } of jobs) this.#work += triangles + window.columnsX * window.columnsY;
    const workers = this.#startWorkers(Math.min(jobs.length - 1, this.#work / this.#worthAThread));
    if (!workers.length) return runJobs(schedule, jobs.keys(), config, context);

    // Every thread, this one too, takes the next job from one counter. If this one fails, the others find none left.
    const counter = shared(new Int32Array(1));
    const sharedSchedule = {
      ...schedule,
      triangles: shared(schedule.triangles),
      runs: shared(schedule.runs!),
      prisms: sharedChunks(schedule.prisms),
    };
    const answers = Promise.allSettled(workers.map((worker) => worker.ask('runJobs', sharedSchedule, counter, config)));
    const ownJobs = runJobs(schedule, takeJobs(counter, jobs.length), config, context);
    const done = await ownJobs.finally(() => Atomics.store(counter, 0, jobs.length));

    const waitingSince = performance.now();
    for (const answer of done.size < jobs.length ? await answers : []) {
      if (answer.status === 'fulfilled') answer.value.forEach((slabs, number) => done.set(number, slabs));
    }
    context.timings.helpers = (context.timings.helpers ?? 0) + performance.now() - waitingSince;
    context.onProgress?.(1);

    // What a worker took and failed to do is done here, where its error, if it comes again, reaches the caller.
    const lost = [...jobs.keys()].filter((number) => !done.has(number));
    const redone = await runJobs(schedule, lost.values(), config, { ...context, onProgress: undefined });
    return new Map([...done, ...redone]);
  }

  async close(): Promise<void> {
    await Promise.all(this.#workers.splice(0).map((worker) => worker.close('the engine is closed')));
  }

  /** Workers are started when there is work to pay for them, and then kept. Returns all that there are. */
  #startWorkers(wanted: number): Thread<Requests>[] {
    this.#workers = this.#workers.filter(({ isAlive }) => isAlive);
    while (this.#workers.length + 1 <= Math.min(this.#maxWorkers, wanted)) {
      this.#workers.push(new Thread('worker', import.meta.url));
    }
    return this.#workers;
  }
}

function shared(words: Int32Array): Int32Array {
  if (words.buffer instanceof SharedArrayBuffer) return words;
  const copy = new Int32Array(new SharedArrayBuffer(words.byteLength));
  copy.set(words);
  return copy;
}

/** They all go in one buffer, since each costs a message far more than a view of it does. */
function sharedChunks(chunks: readonly Int32Array[]): Int32Array[] {
  const all = new Int32Array(new SharedArrayBuffer(chunks.reduce((bytes, chunk) => bytes + chunk.byteLength, 0)));
  let at = 0;
  return chunks.map((chunk) => {
    all.set(chunk, at);
    return all.subarray(at, (at += chunk.length));
  });
}
