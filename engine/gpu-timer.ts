import { type Buffers, USAGE } from './buffers.ts';

const MAX_PASSES = 2048;

/** Times the passes of a batch with timestamp queries, which read the device's own clock. */
export class GpuTimer {
  readonly #queries: GPUQuerySet;
  readonly #buffers: Buffers;
  /** The kernel of each pass so far. Pass i has the timestamps 2i and 2i + 1. */
  readonly #kernels: string[] = [];

  constructor(device: GPUDevice, buffers: Buffers) {
    this.#queries = device.createQuerySet({ type: 'timestamp', count: 2 * MAX_PASSES });
    this.#buffers = buffers;
  }

  /** Reserves two timestamps for the next pass, while there are any. */
  writesFor(kernel: string): GPUComputePassTimestampWrites | undefined {
    if (this.#kernels.length === MAX_PASSES) return undefined;
    const first = 2 * this.#kernels.length;
    this.#kernels.push(kernel);
    return { querySet: this.#queries, beginningOfPassWriteIndex: first, endOfPassWriteIndex: first + 1 };
  }

  /** Copies the timestamps to the buffer `timestamps`, and returns its length in words. */
  resolve(encoder: GPUCommandEncoder): number {
    const count = 2 * this.#kernels.length;
    const words = 2 * count;
    const buffer = this.#buffers.reserve('timestamps', words, USAGE.QUERY_RESOLVE | USAGE.COPY_SRC);
    encoder.resolveQuerySet(this.#queries, 0, count, buffer, 0);
    return words;
  }

  /** Turns that buffer into each pass's kernel and milliseconds, and starts afresh for the next batch. */
  read(words: Int32Array): [string, number][] {
    const nanoseconds = new BigInt64Array(words.slice().buffer);
    const kernels = this.#kernels.splice(0);
    return kernels.map((kernel, i) => [kernel, Number(nanoseconds[2 * i + 1] - nanoseconds[2 * i]) / 1e6]);
  }
}
