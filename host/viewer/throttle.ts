import { coalesce } from './dom.ts';

/** Asking a live map for something holds up its updates, so the page then waits this many times as long as that took. */
const PAUSE_FACTOR = 5;

/** As `coalesce`, with such a pause after each run. */
export function throttled(work: () => Promise<void>): () => Promise<void> {
  return coalesce(async () => {
    const began = performance.now();
    await work();
    await new Promise((resolve) => setTimeout(resolve, PAUSE_FACTOR * (performance.now() - began)));
  });
}
