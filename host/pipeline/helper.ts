// A thread of an engine's crew.
import { CpuBackend } from '../../fallback-cpu/backend.ts';
import { answer } from '../thread.ts';
import type { Schedule } from './batches.ts';
import { draw, runJobs } from './jobs.ts';
import type { Recipe } from './recipe.ts';
import { Scratch } from './scratch.ts';

export type Requests = ReturnType<typeof serve>;

const PAGE_WORDS = 1024;

function serve() {
  const place = { backend: new CpuBackend(), scratch: new Scratch(), timings: {} };
  return {
    help: (schedule: Schedule, counter: Int32Array, recipe: Recipe) =>
      runJobs(schedule, draw(counter, schedule.jobs.length), recipe, place),
    /** Makes the system hand over each page, from the last back to where the data has got to. It changes nothing. */
    touch(words: Int32Array) {
      for (let at = words.length - 1; at >= 0 && !Atomics.compareExchange(words, at, 0, 0);) at -= PAGE_WORDS;
    },
    close() {},
  };
}

answer(serve());
