import type { Buffers } from './buffers.ts';

const [COPY_SRC, QUERY_RESOLVE] = [0x04, 0x200];
const MAX_PASSES = 2048;

/** Times the passes of a submission by the device's own clock. */
export class Stopwatch {
  readonly #queries: GPUQuerySet;
  readonly #buffers: Buffers;
  readonly #kernels: string[] = [];

  constructor(device: GPUDevice, buffers: Buffers) {
    this.#queries = device.createQuerySet({ type: 'timestamp', count: 2 * MAX_PASSES });
    this.#buffers = buffers;
  }

  /** For the next pass. */
  writesFor(kernel: string): GPUComputePassTimestampWrites {
    const end = 2 * this.#kernels.push(kernel) - 1;
    return { querySet: this.#queries, beginningOfPassWriteIndex: end - 1, endOfPassWriteIndex: end };
  }

  /** Puts the stamps in the buffer `stamps`, and returns its words. */
  resolve(encoder: GPUCommandEncoder): number {
    const count = 2 * this.#kernels.length;
    encoder.resolveQuerySet(
      this.#queries,
      0,
      count,
      this.#buffers.reserve('stamps', 2 * count, QUERY_RESOLVE | COPY_SRC),
      0,
    );
    return 2 * count;
  }

  /** Each pass's kernel and milliseconds. The next submission begins afresh. */
  read(words: Int32Array): [string, number][] {
    const stamps = new BigInt64Array(words.slice().buffer);
    return this.#kernels.splice(0).map((kernel, i) => [kernel, Number(stamps[2 * i + 1] - stamps[2 * i]) / 1e6]);
  }
}
