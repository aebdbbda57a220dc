// Runs a batch on a WebGPU device: upload, one submission of all the passes, and two readbacks.
import { bufferLengths, type BufferName, type Capacity, CLEARED, pointBufferLengths } from './buffer-lengths.ts';
import { Buffers, MAX_BUFFER_WORDS, USAGE } from './buffers.ts';
import { addTime, type Backend, type Batch, type HeightfieldData, paramsOf, timed, type Timings } from './contract.ts';
import { COUNTER_WORDS, LOOPS_CUT, MOST_GROUNDS, MOST_PAIRS, REFINED_SPANS, SPANS_FOUND } from './counters.ts';
import { type Gpu, requestGpu } from './dawn.ts';
import { GpuTimer } from './gpu-timer.ts';
import { TRIANGLE_WORDS } from './layout.ts';
import type { Pass, TriangleChunk } from './pass.ts';
import { passesOf } from './passes.ts';
import { type PointBatch, pointParamsOf, type PointResults } from './point-contract.ts';
import { MAX_GROUNDS } from './point-layout.ts';
import { GPU_LAYOUT, ShaderCache } from './shaders.ts';
import { pointsPasses, REUSED } from './stages/points.ts';

const { WORKGROUP, DISPATCH_ROW } = GPU_LAYOUT;
/** The `dispatches` buffer has this many words for each counter. */
const DISPATCH_WORDS = 4;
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

interface EncodedPasses {
  commands: GPUCommandBuffer;
  /** The length of the buffer of timestamps, or 0 if the passes write none. */
  timestampWords: number;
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
  readonly #timer?: GpuTimer;
  readonly #options: GpuOptions;
  readonly #shaders: ShaderCache;
  #lost?: string;

  constructor(gpu: Gpu, options: GpuOptions) {
    this.#options = options;
    this.adapter = gpu.adapter;
    this.device = gpu.device;
    this.buffers = new Buffers(gpu.device);
    this.#shaders = new ShaderCache(gpu.device);
    if (gpu.device.features.has('timestamp-query')) this.#timer = new GpuTimer(gpu.device, this.buffers);
    gpu.device.lost.then(({ message }) => {
      this.#lost = `the device was lost: ${message}`;
    });
  }

  run(batch: Batch, timings: Timings): Promise<HeightfieldData> {
    return this.#checked(() => this.#run(batch, timings));
  }

  classifyPoints(batch: PointBatch, timings: Timings): Promise<PointResults> {
    return timedAsync(timings, 'points', () => this.#checked(() => this.#classifyPoints(batch)));
  }

  close(): void {
    this.device.destroy();
  }

  /** WebGPU reports failures on the side and carries on, so a result counts only if there was none. */
  async #checked<T>(work: () => Promise<T>): Promise<T> {
    const scopes = ['validation', 'out-of-memory', 'internal'] as const;
    for (const scope of scopes) this.device.pushErrorScope(scope);
    const [result] = await Promise.allSettled([work()]);
    const errors = await Promise.all(scopes.map(() => this.device.popErrorScope()));
    const failure = this.#lost ?? errors.find(Boolean)?.message;
    if (failure) throw new Error(failure);
    if (result.status === 'rejected') throw result.reason;
    return result.value;
  }

  /** The room that the lists need is guessed. The rare batch that outgrows the guess runs again with more. */
  async #run(batch: Batch, timings: Timings): Promise<HeightfieldData> {
    const { maxPairs = MAX_BUFFER_WORDS / 2 } = this.#options;
    let { chunkTriangles = CHUNK_TRIANGLES } = this.#options;
    let capacity = guessCapacity(batch, maxPairs);
    for (;;) {
      const chunks = timed(timings, 'upload', () => this.#upload(batch, capacity, chunkTriangles));
      const encoded = await timedAsync(timings, 'encode', () => this.#encodeAll(passesOf(batch, chunks), CLEARED));
      const counters = await timedAsync(timings, 'kernels', () => this.#submit(encoded));
      const needed = capacityNeeded(counters);
      if (isWithin(needed, capacity)) return timedAsync(timings, 'readback', () => this.#readBack(batch, needed));

      if (needed.pairs > maxPairs) {
        // No buffer can hold that many pairs, so the triangles go in smaller chunks.
        const largestChunk = Math.min(chunkTriangles, batch.triangles.length / TRIANGLE_WORDS);
        chunkTriangles = Math.ceil(largestChunk / (1 + needed.pairs / maxPairs));
      }
      capacity = {
        spans: needed.spans,
        refinedSpans: Math.max(needed.refinedSpans, capacity.refinedSpans),
        pairs: Math.min(Math.max(needed.pairs, capacity.pairs), maxPairs),
      };
    }
  }

  #upload(batch: Batch, capacity: Capacity, chunkTriangles: number): TriangleChunk[] {
    const { buffers } = this;
    const chunks: TriangleChunk[] = [];
    const chunkWords = chunkTriangles * TRIANGLE_WORDS;
    for (let at = 0; at < batch.triangles.length; at += chunkWords) {
      const buffer = `triangles ${chunks.length}` as const;
      const words = batch.triangles.subarray(at, at + chunkWords);
      buffers.write(buffer, words);
      chunks.push({ buffer, count: words.length / TRIANGLE_WORDS });
    }
    if (batch.markings.length) buffers.write('markings', batch.markings);
    for (const table of ['walk', 'masks', 'patchMasks', 'tiltWeights'] as const)
      buffers.writeOnce(table, batch.footprint[table]);
    for (const [name, words] of Object.entries(bufferLengths(batch, capacity))) buffers.reserve(name, words);
    buffers.reserve('dispatches', DISPATCH_WORDS * COUNTER_WORDS, USAGE.INDIRECT | USAGE.STORAGE);

    // The order is that of `Params` in shaders/common/prelude.wgsl. The zero is `refinedCount`, which is set later.
    const params = Int32Array.of(...paramsOf(batch), 0, capacity.spans, capacity.refinedSpans, capacity.pairs);
    buffers.writeUniform('params', params);
    return chunks;
  }

  /** A batch with more points than a buffer can hold, about 8 million, fails before anything is sent. */
  async #classifyPoints(batch: PointBatch): Promise<PointResults> {
    const { buffers } = this;
    buffers.write('points', batch.points);
    buffers.write('pointStarts', batch.pointStarts);
    buffers.writeUniform('params', pointParamsOf(batch));
    for (const [name, words] of Object.entries(pointBufferLengths(batch, MAX_GROUNDS))) buffers.reserve(name, words);

    const encoded = await this.#encodeAll(pointsPasses(batch), ['counters']);
    const counters = await this.#submit(encoded);
    if (counters[LOOPS_CUT]) throw new Error('the points lie in more layers than this driver can loop over');

    const { groundCounts, grounds } = pointBufferLengths(batch, counters[MOST_GROUNDS]);
    const read = await buffers.read({ groundCounts, grounds, [REUSED.obstacles]: batch.points.length });
    return { groundCounts: read.groundCounts, grounds: read.grounds, obstacles: read[REUSED.obstacles] };
  }

  async #encodeAll(passes: Pass[], cleared: BufferName[]): Promise<EncodedPasses> {
    const { device, buffers } = this;
    const isTimedByWaiting = this.#options.timeKernels && !this.#timer;
    let encoder = device.createCommandEncoder();
    for (const name of cleared) encoder.clearBuffer(buffers.binding(name).buffer, 0, buffers.binding(name).size);
    for (const pass of passes) {
      this.#encodeCounterUpdates(encoder, pass);
      this.#encodeDispatch(encoder, pass);
      if (!isTimedByWaiting) continue;
      await timedAsync(this.kernelTimes, pass.kernel, () => {
        device.queue.submit([encoder.finish()]);
        return device.queue.onSubmittedWorkDone();
      });
      encoder = device.createCommandEncoder();
    }
    const timestampWords = this.#timer?.resolve(encoder) ?? 0;
    return { commands: encoder.finish(), timestampWords };
  }

  #encodeCounterUpdates(encoder: GPUCommandEncoder, { clearCounter, copyCounter }: Pass): void {
    const counters = this.buffers.binding('counters').buffer;
    const params = this.buffers.binding('params').buffer;
    if (clearCounter !== undefined) encoder.clearBuffer(counters, 4 * clearCounter, 4);
    if (copyCounter) encoder.copyBufferToBuffer(counters, 4 * copyCounter.counter, params, 4 * copyCounter.toParam, 4);
  }

  #encodeDispatch(encoder: GPUCommandEncoder, { kernel, size, bindings, constants }: Pass): void {
    const { device, buffers } = this;
    const { pipeline, variables } = this.#shaders.get(kernel, constants);
    const entries = variables.map((name, binding) => ({
      binding,
      resource: buffers.binding(bindings?.[name] ?? name),
    }));
    const pass = encoder.beginComputePass({ timestampWrites: this.#timer?.writesFor(kernel) });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    if (typeof size === 'number') {
      const groups = Math.ceil(size / WORKGROUP);
      pass.dispatchWorkgroups(Math.min(groups, DISPATCH_ROW), Math.ceil(groups / DISPATCH_ROW));
    } else {
      pass.dispatchWorkgroupsIndirect(buffers.binding('dispatches').buffer, 4 * DISPATCH_WORDS * size.counter);
    }
    pass.end();
  }

  /** Runs the passes, and returns the counters. */
  async #submit({ commands, timestampWords }: EncodedPasses): Promise<Int32Array> {
    this.device.queue.submit([commands]);
    const { counters, timestamps } = await this.buffers.read({ counters: COUNTER_WORDS, timestamps: timestampWords });
    for (const [kernel, ms] of this.#timer?.read(timestamps) ?? []) addTime(this.kernelTimes, kernel, ms);
    return counters;
  }

  #readBack(batch: Batch, used: Capacity): Promise<HeightfieldData> {
    const { columnStarts, surfaces, channels, patchSlots, patchChannels, speedLosses } = bufferLengths(batch, used);
    return this.buffers.read({ columnStarts, surfaces, channels, patchSlots, patchChannels, speedLosses });
  }
}

function guessCapacity({ window, triangles }: Batch, maxPairs: number): Capacity {
  const columns = window.columnsX * window.columnsY;
  const triangleCount = triangles.length / TRIANGLE_WORDS;
  return {
    spans: columns * Math.min(window.columnWords + 1, 4),
    refinedSpans: columns >> 3,
    pairs: Math.min(4 * (triangleCount + columns), maxPairs),
  };
}

function capacityNeeded(counters: Int32Array): Capacity {
  return { spans: counters[SPANS_FOUND], refinedSpans: counters[REFINED_SPANS], pairs: counters[MOST_PAIRS] };
}

function isWithin(needed: Capacity, room: Capacity): boolean {
  return needed.spans <= room.spans && needed.refinedSpans <= room.refinedSpans && needed.pairs <= room.pairs;
}

async function timedAsync<T>(timings: Timings, name: string, step: () => Promise<T>): Promise<T> {
  const start = performance.now();
  const result = await step();
  addTime(timings, name, performance.now() - start);
  return result;
}
