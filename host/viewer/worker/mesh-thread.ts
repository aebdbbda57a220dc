import type { Reply, Requests } from './mesh-worker.ts';

/** The page's end of its worker, which answers in the order asked. */
export class MeshThread {
  readonly #worker = new Worker(import.meta.url, { type: 'module' });
  readonly #waiting: { resolve(value: never): void; reject(error: Error): void }[] = [];
  #failure?: Error;

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      const { resolve, reject } = this.#waiting.shift()!;
      if ('value' in data) resolve(data.value as never);
      else reject(new Error(data.message));
    };
    this.#worker.onerror = () => {
      this.#failure = new Error("the page's worker has failed; reload the page");
      for (const { reject } of this.#waiting.splice(0)) reject(this.#failure);
    };
  }

  ask<Name extends keyof Requests>(
    name: Name,
    ...args: Parameters<Requests[Name]>
  ): Promise<ReturnType<Requests[Name]>> {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      this.#waiting.push({ resolve, reject });
      this.#worker.postMessage([name, args]);
    });
  }
}
