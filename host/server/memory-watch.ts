/** Milliseconds between looks at the process's memory. */
const INTERVAL = 25;

/**
 * Holds the builds that are under way to a limit together. Threads share their process's memory, so what counts is how
 * much that has grown since the first of them began. Past the limit the oldest is stopped, being the likely cause.
 */
export class MemoryWatch {
  readonly #megabytes: number;
  /** How to stop each build, oldest first. */
  readonly #builds = new Set<(megabytes: number) => unknown>();
  #timer?: NodeJS.Timeout;

  constructor(megabytes: number) {
    this.#megabytes = megabytes;
  }

  /** Returns the function to call once the build has ended, in whatever way. */
  watch(stop: (megabytes: number) => unknown): () => void {
    if (!this.#builds.size) {
      const limit = process.memoryUsage.rss() + this.#megabytes * 1e6;
      this.#timer = setInterval(() => {
        const [stopOldest] = this.#builds;
        if (process.memoryUsage.rss() > limit) stopOldest(this.#megabytes);
      }, INTERVAL);
    }
    this.#builds.add(stop);
    return () => {
      this.#builds.delete(stop);
      if (!this.#builds.size) clearInterval(this.#timer);
    };
  }
}
