// A thread of an engine's crew.
import { CpuBackend } from '../../fallback-cpu/backend.ts';
import { answer } from '../thread.ts';
import type { Schedule } from './batches.ts';
import { draw, runJobs } from './jobs.ts';
import type { Recipe } from './recipe.ts';
import { Scratch } from './scratch.ts';

export type Requests = ReturnType<typeof serve>;

function serve() {
  const place = { backend: new CpuBackend(), scratch: new Scratch(), timings: {} };
  return {
    help: (schedule: Schedule, counter: Int32Array, recipe: Recipe) =>
      runJobs(schedule, draw(counter, schedule.jobs.length), recipe, place),
    close() {},
  };
}

answer(serve());
