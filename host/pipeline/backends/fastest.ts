import type { Backend, Batch, HeightfieldData, Timings } from '../../../engine/contract.ts';
import type { PointBatch, PointResults } from '../../../engine/point-contract.ts';

/** The GPU is not tried until the CPU has worked this long, since trying it means compiling the shaders. */
const CPU_ONLY_MS = 1000;

type Work<T> = (backend: Backend, timings: Timings) => Promise<T>;

/** Runs each batch on the backend that was quicker in a trial with a batch of about its size. */
export class FastestBackend implements Backend {
  /** Where the last batch ran, and why. */
  kind: 'cpu' | 'gpu' = 'cpu';
  reason = 'there has been too little work to try the GPU';
  readonly #backends: Record<'cpu' | 'gpu', Backend>;
  readonly #now: () => number;
  /** For each kind and size of batch, the milliseconds of its trial. */
  readonly #trials = new Map<string, Record<'cpu' | 'gpu', number>>();
  #kernelMs = 0;

  constructor(cpu: Backend, gpu: Backend, now = () => performance.now()) {
    this.#backends = { cpu, gpu };
    this.#now = now;
  }

  run(batch: Batch, timings: Timings): Promise<HeightfieldData> {
    const size = sizeClassOf(batch.triangles.length + 8 * batch.window.columnsX * batch.window.columnsY);
    return this.#onFastest(`triangles ${size}`, (backend, into) => backend.run(batch, into), timings);
  }

  classifyPoints(batch: PointBatch, timings: Timings): Promise<PointResults> {
    const size = sizeClassOf(batch.points.length + 8 * batch.columnsX * batch.columnsY);
    return this.#onFastest(`points ${size}`, (backend, into) => backend.classifyPoints(batch, into), timings);
  }

  close(): void {
    for (const backend of Object.values(this.#backends)) backend.close();
  }

  async #onFastest<T>(size: string, work: Work<T>, timings: Timings): Promise<T> {
    if (this.#kernelMs >= CPU_ONLY_MS && !this.#trials.has(size)) this.#trials.set(size, await this.#runTrial(work));
    const trial = this.#trials.get(size);
    this.kind = trial && trial.gpu < trial.cpu ? 'gpu' : 'cpu';
    if (trial) {
      this.reason = `a batch took ${trial.gpu.toFixed(1)} ms on the GPU and ${trial.cpu.toFixed(1)} ms on the CPU`;
    }
    const start = this.#now();
    return work(this.#backends[this.kind], timings).finally(() => {
      this.#kernelMs += this.#now() - start;
    });
  }

  async #runTrial(work: Work<unknown>): Promise<Record<'cpu' | 'gpu', number>> {
    // The GPU's first run compiles shaders and makes buffers, so it does not count.
    await this.#time('gpu', work);
    const gpu = await this.#time('gpu', work);
    const cpu = await this.#time('cpu', work);
    return { gpu, cpu };
  }

  async #time(kind: 'cpu' | 'gpu', work: Work<unknown>): Promise<number> {
    const start = this.#now();
    await work(this.#backends[kind], {});
    return this.#now() - start;
  }
}

/** A number that is the same for batches of about the same work. The classes are a factor of four apart. */
function sizeClassOf(work: number): number {
  return Math.clz32(work) >> 1;
}
