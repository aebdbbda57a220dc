import {
  type Backend,
  type Batch,
  BatchTooLarge,
  type HeightfieldData,
  type Timings,
} from '../../../engine/contract.ts';
import { sameHeightfields } from '../../../engine/same-results.ts';

/** The GPU is not tried until the CPU has worked this long, since trying it means compiling the shaders. */
const CPU_ONLY_MS = 1000;

/**
 * Runs each batch on the backend that was quicker in a trial with a batch of about its size. A GPU whose result in a trial
 * differs from the CPU's has failed, before any of its results is used for that size.
 */
export class FastestBackend implements Backend {
  /** Where the last batch ran, and why. */
  kind: 'cpu' | 'gpu' = 'cpu';
  reason = 'there has been too little work to try the GPU';
  readonly #backends: Record<'cpu' | 'gpu', Backend>;
  readonly #now: () => number;
  /** For each size of batch, the milliseconds of its trial. */
  readonly #trials = new Map<number, Record<'cpu' | 'gpu', number>>();
  #kernelMs = 0;

  constructor(cpu: Backend, gpu: Backend, now = () => performance.now()) {
    this.#backends = { cpu, gpu };
    this.#now = now;
  }

  run(batch: Batch, timings: Timings): Promise<HeightfieldData> {
    return this.#runOnFastest(batch, timings).catch((error) => {
      if (!(error instanceof BatchTooLarge)) throw error;
      this.kind = 'cpu';
      return this.#backends.cpu.run(batch, timings);
    });
  }

  close(): void {
    for (const backend of Object.values(this.#backends)) backend.close();
  }

  async #runOnFastest(batch: Batch, timings: Timings): Promise<HeightfieldData> {
    const { triangles, prisms, window } = batch;
    const size = sizeClassOf(triangles.length + prisms.length + 8 * window.columnsX * window.columnsY);
    if (this.#kernelMs >= CPU_ONLY_MS && !this.#trials.has(size)) this.#trials.set(size, await this.#runTrial(batch));
    const trial = this.#trials.get(size);
    this.kind = trial && trial.gpu < trial.cpu ? 'gpu' : 'cpu';
    if (trial) {
      this.reason = `a batch took ${trial.gpu.toFixed(1)} ms on the GPU and ${trial.cpu.toFixed(1)} ms on the CPU`;
    }
    const start = this.#now();
    return this.#backends[this.kind].run(batch, timings).finally(() => {
      this.#kernelMs += this.#now() - start;
    });
  }

  async #runTrial(batch: Batch): Promise<Record<'cpu' | 'gpu', number>> {
    // The GPU's first run compiles shaders and makes buffers, so it does not count.
    await this.#time('gpu', batch);
    const gpu = await this.#time('gpu', batch);
    const cpu = await this.#time('cpu', batch);
    if (!sameHeightfields(batch, gpu.result, cpu.result))
      throw new Error("its result differs from the CPU's; please report what `se2nav doctor` prints");
    return { gpu: gpu.ms, cpu: cpu.ms };
  }

  async #time(kind: 'cpu' | 'gpu', batch: Batch): Promise<{ result: HeightfieldData; ms: number }> {
    const start = this.#now();
    const result = await this.#backends[kind].run(batch, {});
    return { result, ms: this.#now() - start };
  }
}

/** A number that is the same for batches of about the same work. The classes are a factor of four apart. */
function sizeClassOf(work: number): number {
  return Math.clz32(work) >> 1;
}
