import type { Backend, Batch, Field, Timings } from '../engine/contract.ts';

/** The CPU works alone for this many milliseconds, since a trial must first compile the shaders. */
const PATIENCE = 1000;

/** Runs each batch where batches of its size have been measured to be quicker, on this machine. */
export class Race implements Backend {
  /** Where the last batch ran, and why. */
  kind: 'cpu' | 'gpu' = 'cpu';
  reason = 'there has been too little work to try the GPU';
  readonly #backends: Record<'cpu' | 'gpu', Backend>;
  readonly #now: () => number;
  /** For each size of batch, the milliseconds of its trial. */
  readonly #trials = new Map<number, Record<'cpu' | 'gpu', number>>();
  #spent = 0;

  constructor(cpu: Backend, gpu: Backend, now = () => performance.now()) {
    this.#backends = { cpu, gpu };
    this.#now = now;
  }

  async run(batch: Batch, timings: Timings): Promise<Field> {
    // Sizes are a factor of four apart.
    const size = Math.clz32(batch.triangles.length + 8 * batch.window.columnsX * batch.window.columnsY) >> 1;
    if (this.#spent >= PATIENCE && !this.#trials.has(size)) {
      await this.#time('gpu', batch);
      const trial = { gpu: await this.#time('gpu', batch), cpu: await this.#time('cpu', batch) };
      this.#trials.set(size, trial);
    }
    const trial = this.#trials.get(size);
    this.kind = trial && trial.gpu < trial.cpu ? 'gpu' : 'cpu';
    if (trial)
      this.reason = `a batch took ${trial.gpu.toFixed(1)} ms on the GPU and ${trial.cpu.toFixed(1)} ms on the CPU`;
    const start = this.#now();
    return this.#backends[this.kind].run(batch, timings).finally(() => (this.#spent += this.#now() - start));
  }

  close(): void {
    for (const backend of Object.values(this.#backends)) backend.close();
  }

  async #time(kind: 'cpu' | 'gpu', batch: Batch): Promise<number> {
    const start = this.#now();
    await this.#backends[kind].run(batch, {});
    return this.#now() - start;
  }
}
