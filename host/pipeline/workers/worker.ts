// A thread of an engine's worker pool.
import { CpuBackend } from '../../../fallback-cpu/backend.ts';
import type { BuildConfig } from '../config.ts';
import { Scratch } from '../scratch.ts';
import type { Schedule } from '../tiles/schedule.ts';
import { runJobs, takeJobs } from './jobs.ts';
import { answer } from './thread.ts';

export type Requests = ReturnType<typeof serve>;

const PAGE_WORDS = 1024;

function serve() {
  const context = { backend: new CpuBackend(), scratch: new Scratch(), timings: {} };
  return {
    runJobs: (schedule: Schedule, counter: Int32Array, config: BuildConfig) =>
      runJobs(schedule, takeJobs(counter, schedule.jobs.length), config, context),
    /** Makes the system hand over each page, from the last back to where the data has got to. It changes nothing. */
    touchPages(words: Int32Array) {
      for (let at = words.length - 1; at >= 0 && !Atomics.compareExchange(words, at, 0, 0);) at -= PAGE_WORDS;
    },
    close() {},
  };
}

answer(serve());
