import { Buffers, INDIRECT_STORAGE, MAX_BUFFER_WORDS } from './buffers.ts';
import { type Backend, type Batch, type Field, paramsOf, type Timings } from './contract.ts';
import { type Gpu, requestGpu } from './dawn.ts';
import { GPU_LAYOUT, Kernels } from './kernels.ts';
import { TRIANGLE_WORDS } from './layout.ts';
import { type Capacity, CLEARED, lengthsOf, type Pass, passesOf } from './passes.ts';
import { Stopwatch } from './stopwatch.ts';

const { WORKGROUP, DISPATCH_ROW, STATUS_WORDS, SPANS_FOUND, MOST_PAIRS, DETAILS } = GPU_LAYOUT;
/** A pair has 20 bits for its triangle's number. */
const CHUNK_TRIANGLES = 1 << 20;

export interface GpuOptions {
  allowSoftware?: boolean;
  /** Fills `kernelTimes`: from timestamp queries, or on a device without them by waiting after each kernel. */
  timeKernels?: boolean;
  /** Smaller limits, for tests: the triangles in one buffer, and the pairs that they may make. */
  chunkTriangles?: number;
  maxPairs?: number;
}

export async function openGpu(flags: string[], options: GpuOptions = {}): Promise<GpuBackend> {
  return new GpuBackend(await requestGpu(flags, options.allowSoftware ?? true, options.timeKernels), options);
}

export class GpuBackend implements Backend {
  readonly kind = 'gpu';
  readonly adapter: string;
  readonly device: GPUDevice;
  readonly buffers: Buffers;
  /** Each kernel adds its milliseconds to this. */
  kernelTimes: Timings = {};
  readonly #stopwatch?: Stopwatch;
  readonly #options: GpuOptions;
  readonly #kernels: Kernels;
  #lost?: string;

  constructor(gpu: Gpu, options: GpuOptions) {
    this.#options = options;
    this.adapter = gpu.adapter;
    this.device = gpu.device;
    this.buffers = new Buffers(gpu.device);
    this.#kernels = new Kernels(gpu.device);
    if (gpu.device.features.has('timestamp-query')) this.#stopwatch = new Stopwatch(gpu.device, this.buffers);
    gpu.device.lost.then(({ message }) => (this.#lost = `the device was lost: ${message}`));
  }

  async run(batch: Batch, timings: Timings): Promise<Field> {
    // WebGPU reports failures on the side and carries on, so a result counts only if there was none.
    const scopes = ['validation', 'out-of-memory', 'internal'] as const;
    for (const scope of scopes) this.device.pushErrorScope(scope);
    const [result] = await Promise.allSettled([this.#run(batch, timings)]);
    const errors = await Promise.all(scopes.map(() => this.device.popErrorScope()));
    const failure = this.#lost ?? errors.find(Boolean)?.message;
    if (failure) throw new Error(failure);
    if (result.status === 'rejected') throw result.reason;
    return result.value;
  }

  close(): void {
    this.device.destroy();
  }

  async #run(batch: Batch, timings: Timings): Promise<Field> {
    const { buffers } = this;
    const { window, triangles } = batch;
    const { chunkTriangles = CHUNK_TRIANGLES, maxPairs = MAX_BUFFER_WORDS / 2 } = this.#options;
    let since = performance.now();
    const lap = (stage: string) => {
      timings[stage] = (timings[stage] ?? 0) - since + (since = performance.now());
    };

    // The rare batch that outgrows these guesses runs again.
    const columns = window.columnsX * window.columnsY;
    const pairs = Math.min((4 * triangles.length) / TRIANGLE_WORDS + 4 * columns, maxPairs);
    const capacity = { spans: columns * Math.min(window.columnWords + 1, 4), details: columns >> 3, pairs };
    for (let chunk = chunkTriangles; ;) {
      const chunks = this.#upload(batch, capacity, chunk);
      lap('upload');
      const { commands, stamps } = await this.#encodeAll(passesOf(batch, chunks));
      lap('encode');
      this.device.queue.submit([commands]);
      const read = await buffers.read({ status: STATUS_WORDS, stamps });
      for (const [kernel, ms] of this.#stopwatch?.read(read.stamps) ?? []) this.#book(kernel, ms);
      lap('kernels');

      const [spans, details, mostPairs] = [SPANS_FOUND, DETAILS, MOST_PAIRS].map((word) => read.status[word]);
      if (spans <= capacity.spans && details <= capacity.details && mostPairs <= capacity.pairs) {
        const {
          columnStarts,
          surfaces,
          channels,
          detailOf,
          details: patches,
        } = lengthsOf(batch, { spans, details, pairs });
        const field = await buffers.read({ columnStarts, surfaces, channels, detailOf, details: patches });
        lap('readback');
        return field;
      }
      if (mostPairs > maxPairs)
        chunk = Math.ceil(Math.min(chunk, triangles.length / TRIANGLE_WORDS) / (1 + mostPairs / maxPairs));
      capacity.spans = spans;
      capacity.details = Math.max(details, capacity.details);
      capacity.pairs = Math.min(Math.max(mostPairs, capacity.pairs), maxPairs);
    }
  }

  /** Returns the words in each buffer of triangles. */
  #upload(batch: Batch, capacity: Capacity, chunkTriangles: number): Map<string, number> {
    const { buffers } = this;
    const chunks = new Map<string, number>();
    for (let at = 0; at < batch.triangles.length; at += chunkTriangles * TRIANGLE_WORDS) {
      const [name, words] = [
        `triangles ${chunks.size}`,
        batch.triangles.subarray(at, at + chunkTriangles * TRIANGLE_WORDS),
      ];
      buffers.write(name, words);
      chunks.set(name, words.length);
    }
    for (const table of ['walk', 'masks', 'patchMasks'] as const) buffers.writeOnce(table, batch.footprint[table]);
    for (const [name, words] of Object.entries(lengthsOf(batch, capacity))) buffers.reserve(name, words);
    buffers.reserve('dispatches', 4 * STATUS_WORDS, INDIRECT_STORAGE);
    buffers.writeUniform(
      'params',
      Int32Array.of(...paramsOf(batch), 0, capacity.spans, capacity.details, capacity.pairs),
    );
    return chunks;
  }

  /** `stamps` is the words in the buffer of timestamps. */
  async #encodeAll(passes: Pass[]): Promise<{ commands: GPUCommandBuffer; stamps: number }> {
    const { device, buffers } = this;
    let encoder = device.createCommandEncoder();
    for (const name of CLEARED) encoder.clearBuffer(buffers.binding(name).buffer, 0, buffers.binding(name).size);
    for (const pass of passes) {
      this.#encode(encoder, pass);
      if (!this.#options.timeKernels || this.#stopwatch) continue;
      const start = performance.now();
      device.queue.submit([encoder.finish()]);
      await device.queue.onSubmittedWorkDone();
      this.#book(pass.kernel, performance.now() - start);
      encoder = device.createCommandEncoder();
    }
    const stamps = this.#stopwatch?.resolve(encoder) ?? 0;
    return { commands: encoder.finish(), stamps };
  }

  #encode(encoder: GPUCommandEncoder, { kernel, size, aliases, constants, prepare }: Pass): void {
    const { device, buffers } = this;
    prepare?.(encoder, (name) => buffers.binding(name).buffer);
    const { pipeline, buffers: names } = this.#kernels.get(kernel, constants);
    const entries = names.map((name, binding) => ({ binding, resource: buffers.binding(aliases?.[name] ?? name) }));
    const pass = encoder.beginComputePass({ timestampWrites: this.#stopwatch?.writesFor(kernel) });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    if (typeof size === 'number') {
      const groups = Math.ceil(size / WORKGROUP);
      pass.dispatchWorkgroups(Math.min(groups, DISPATCH_ROW), Math.ceil(groups / DISPATCH_ROW));
    } else pass.dispatchWorkgroupsIndirect(buffers.binding('dispatches').buffer, 16 * size.count);
    pass.end();
  }

  #book(kernel: string, ms: number): void {
    this.kernelTimes[kernel] = (this.kernelTimes[kernel] ?? 0) + ms;
  }
}
