import { setImmediate } from 'node:timers/promises';
import { type Backend, timed, type Timings } from '../../engine/contract.ts';
import type { Slab } from '../navmesh/slab.ts';
import { batchOf, type Schedule } from './batches.ts';
import type { Recipe } from './recipe.ts';
import { slabsOf } from './regions.ts';
import type { Scratch } from './scratch.ts';
import { Terrain } from './terrain.ts';

/** What one thread works with. */
export interface Workplace {
  backend: Pick<Backend, 'kind' | 'run'>;
  scratch: Scratch;
  timings: Timings;
  onProgress?: (share: number) => void;
}

/** Does the jobs whose numbers it draws, and gives the slabs of each. */
export async function runJobs(
  schedule: Schedule,
  numbers: Iterator<number>,
  recipe: Recipe,
  place: Workplace,
): Promise<Map<number, Slab[]>> {
  const { backend, scratch, timings, onProgress } = place;
  const begin = () => {
    const { done, value: number } = numbers.next();
    if (done) return undefined;
    const batch = timed(timings, 'batch', () => batchOf(schedule, schedule.jobs[number], recipe, scratch));
    const field = backend.run(batch, timings);
    field.catch(() => {}); // It is awaited later, and may fail before then.
    return { number, batch, field };
  };

  const done = new Map<number, Slab[]>();
  let next = begin();
  try {
    while (next) {
      const { number, batch } = next;
      const terrain = new Terrain(batch, await next.field);
      // A GPU runs the next batch while this one's polygons are made. The CPU would overwrite the field.
      const isAhead = backend.kind === 'gpu';
      if (isAhead) next = begin();
      done.set(
        number,
        timed(timings, 'polygons', () => slabsOf(schedule.jobs[number], terrain, recipe, scratch)),
      );
      onProgress?.((number + 1) / schedule.jobs.length);
      // Messages to and from other threads, and the caller's own events, need the event loop.
      if (schedule.jobs.length > 1) await setImmediate();
      if (!isAhead) next = begin();
    }
  } finally {
    await next?.field.catch(() => {});
  }
  return done;
}

/** Draws from a counter that threads share. */
export function* draw(counter: Int32Array, count: number): Generator<number> {
  for (let number; (number = Atomics.add(counter, 0, 1)) < count;) yield number;
}
