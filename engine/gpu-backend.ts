// Runs a batch on a WebGPU device: upload, the passes in a few submissions, and two readbacks.
// A batch that may be in doubt takes two more, for its confirmed result.
import { bufferLengths, bufferOf, CLEARED } from './buffer-lengths.ts';
import { Buffers, MAX_BUFFER_WORDS, USAGE } from './buffers.ts';
import { type Capacity, capacityNeeded, greatestCapacity, guessCapacity, fitsIn, mostInvocations } from './capacity.ts';
import {
  addTime,
  type Backend,
  type Batch,
  BatchTooLarge,
  byFitArray,
  type FitData,
  type HeightfieldData,
  paramsOf,
  timed,
  type Timings,
} from './contract.ts';
import { COUNTER_WORDS, HAS_PINHOLES } from './counters.ts';
import { type Gpu, requestGpu } from './dawn.ts';
import { GpuTimer } from './gpu-timer.ts';
import { MARKING_WORDS, PRISM_WORDS, TRIANGLE_WORDS } from './layout.ts';
import { BAND, GPU_PARAMS, packStruct } from './params.ts';
import type { Pass, TriangleChunk } from './pass.ts';
import { type Chunks, passesOf } from './passes.ts';
import { GPU_LAYOUT, ShaderCache } from './shaders.ts';
import { confirmPasses } from './stages/confirm.ts';
import { type Submission, SUBMISSION_STEPS, submissionsOf } from './submissions.ts';

const { WORKGROUP, DISPATCH_ROW } = GPU_LAYOUT;
/** The `dispatches` buffer has this many words for each counter. */
const DISPATCH_WORDS = 4;
/** A pair has 20 bits for its triangle's number. */
const CHUNK_TRIANGLES = 1 << 20;

export interface GpuOptions {
  allowSoftware?: boolean;
  /** Fills `kernelTimes`: from timestamp queries, or on a device without them by waiting after each kernel. */
  timeKernels?: boolean;
  /** Smaller limits, for tests: the triangles in one buffer, their pairs, the words of any list, a submission's steps. */
  chunkTriangles?: number;
  maxPairs?: number;
  maxListWords?: number;
  submissionSteps?: number;
}

interface EncodedPasses {
  submissions: { sliceStart: number; commands: GPUCommandBuffer }[];
  /** The length of the buffer of timestamps, or 0 if the passes write none. */
  timestampWords: number;
}

export async function openGpu(flags: string[], options: GpuOptions = {}): Promise<GpuBackend> {
  return new GpuBackend(await requestGpu(flags, options.allowSoftware ?? true, options.timeKernels), options);
}

export class GpuBackend implements Backend {
  readonly kind = 'gpu';
  readonly adapter: string;
  readonly isSoftware: boolean;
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
    this.isSoftware = gpu.isSoftware;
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

  async #run(batch: Batch, timings: Timings): Promise<HeightfieldData> {
    const most = greatestCapacity(batch, this.#options.maxListWords ?? MAX_BUFFER_WORDS);
    most.pairs = this.#options.maxPairs ?? most.pairs;
    let { chunkTriangles = CHUNK_TRIANGLES } = this.#options;
    let capacity = guessCapacity(batch, most);
    for (;;) {
      const chunks = timed(timings, 'upload', () => this.#upload(batch, capacity, chunkTriangles));
      const bounds = mostInvocations(batch, capacity);
      const run = async (passes: Pass[], cleared: string[]) => {
        const encoded = await timedAsync(timings, 'encode', () => this.#encodeAll(passes, bounds, cleared));
        return timedAsync(timings, 'kernels', () => this.#submit(encoded));
      };
      const counters = await run(
        passesOf(batch, chunks),
        batch.footprint.parts.flatMap((_, part) => CLEARED.map((name) => bufferOf(name, part))),
      );
      let needed = capacityNeeded(counters);
      if (fitsIn(needed, capacity)) {
        const heightfield = await timedAsync(timings, 'readback', () => this.#readBack(batch, needed));
        if (!batch.prisms.length && !counters[HAS_PINHOLES]) return heightfield;
        needed = capacityNeeded(await run(confirmPasses(batch), []));
        if (fitsIn(needed, capacity))
          return {
            ...heightfield,
            confirmed: await timedAsync(timings, 'readback', () => this.#readFits(batch, needed)),
          };
      }

      if (needed.pairs > most.pairs) {
        // No buffer can hold that many pairs, so the triangles go in smaller chunks.
        const largestChunk = Math.min(chunkTriangles, batch.triangles.length / TRIANGLE_WORDS);
        chunkTriangles = Math.ceil(largestChunk / (1 + needed.pairs / most.pairs));
      }
      capacity = {
        spans: needed.spans,
        refinedSpans: Math.max(needed.refinedSpans, capacity.refinedSpans),
        splits: Math.max(needed.splits, capacity.splits),
        pairs: Math.min(Math.max(needed.pairs, capacity.pairs), most.pairs),
      };
      if (!fitsIn(capacity, most)) throw new BatchTooLarge('a batch has more ground than the buffers can hold');
    }
  }

  #upload(batch: Batch, capacity: Capacity, chunkTriangles: number): Chunks {
    const { buffers } = this;
    const chunks = {
      triangles: this.#uploadInChunks('triangles', batch.triangles, TRIANGLE_WORDS, chunkTriangles),
      prisms: this.#uploadInChunks('prisms', batch.prisms, PRISM_WORDS, chunkTriangles),
      markings: this.#uploadInChunks('markings', batch.markings, MARKING_WORDS, chunkTriangles),
    };
    for (const table of ['walk', 'tiltWeights', 'wheels'] as const) buffers.writeOnce(table, batch.footprint[table]);
    const lengths = Object.entries(bufferLengths(batch, capacity));
    batch.footprint.parts.forEach((tables, part) => {
      for (const table of ['masks', 'patchMasks'] as const) buffers.writeOnce(bufferOf(table, part), tables[table]);
      for (const [name, words] of lengths) buffers.reserve(bufferOf(name, part), words);
    });
    buffers.reserve('dispatches', DISPATCH_WORDS * COUNTER_WORDS, USAGE.INDIRECT | USAGE.STORAGE);

    const { spans: spanCapacity, refinedSpans: refinedCapacity, splits: splitCapacity, pairs: pairCapacity } = capacity;
    const room = { spanCapacity, refinedCapacity, splitCapacity, pairCapacity };
    const counts = { undecidedCount: 0, refinedCount: 0, splitCount: 0 };
    buffers.writeUniform('params', packStruct(GPU_PARAMS, { ...paramsOf(batch), ...room, ...counts }));
    return chunks;
  }

  #uploadInChunks(name: keyof Chunks, records: Int32Array, recordWords: number, mostRecords: number): TriangleChunk[] {
    const chunkWords = mostRecords * recordWords;
    return Array.from({ length: Math.ceil(records.length / chunkWords) }, (_, chunk) => {
      const buffer = `${name} ${chunk}` as const;
      const words = records.subarray(chunk * chunkWords, (chunk + 1) * chunkWords);
      this.buffers.write(buffer, words);
      return { buffer, count: words.length / recordWords };
    });
  }

  async #encodeAll(passes: Pass[], bounds: Record<number, number>, cleared: string[]): Promise<EncodedPasses> {
    const { device, buffers } = this;
    this.#setSliceStart(0);
    const clearing = device.createCommandEncoder();
    for (const name of cleared) clearing.clearBuffer(buffers.binding(name).buffer, 0, buffers.binding(name).size);
    device.queue.submit([clearing.finish()]);

    const submissions = submissionsOf(passes, bounds, this.#options.submissionSteps ?? SUBMISSION_STEPS);
    if (this.#options.timeKernels && !this.#timer) {
      await this.#runTimedByWaiting(submissions);
      return { submissions: [], timestampWords: 0 };
    }
    const encoded = submissions.map(({ sliceStart, passes }) => ({ sliceStart, commands: this.#encode(passes) }));
    if (!this.#timer) return { submissions: encoded, timestampWords: 0 };
    const resolving = device.createCommandEncoder();
    const timestampWords = this.#timer.resolve(resolving);
    return { submissions: [...encoded, { sliceStart: 0, commands: resolving.finish() }], timestampWords };
  }

  async #runTimedByWaiting(submissions: Submission[]): Promise<void> {
    const { queue } = this.device;
    for (const { sliceStart, passes } of submissions) {
      this.#setSliceStart(sliceStart);
      for (const pass of passes) {
        const commands = this.#encode([pass]);
        await timedAsync(this.kernelTimes, pass.kernel, () => {
          queue.submit([commands]);
          return queue.onSubmittedWorkDone();
        });
      }
    }
  }

  /** It holds for what is submitted from now on. */
  #setSliceStart(invocation: number): void {
    this.buffers.writeUniform('sliceStart', Int32Array.of(invocation, 0, 0, 0));
  }

  #encode(passes: Pass[]): GPUCommandBuffer {
    const encoder = this.device.createCommandEncoder();
    for (const pass of passes) {
      this.#encodeCounterUpdates(encoder, pass);
      this.#encodeDispatch(encoder, pass);
    }
    return encoder.finish();
  }

  #encodeCounterUpdates(encoder: GPUCommandEncoder, { clearCounter, copyCounter }: Pass): void {
    const counters = this.buffers.binding('counters').buffer;
    const params = this.buffers.binding('params').buffer;
    if (clearCounter !== undefined) encoder.clearBuffer(counters, 4 * clearCounter, 4);
    if (!copyCounter) return;
    const word = Object.keys(GPU_PARAMS).indexOf(copyCounter.toParam);
    encoder.copyBufferToBuffer(counters, 4 * copyCounter.counter, params, 4 * word, 4);
  }

  #encodeDispatch(encoder: GPUCommandEncoder, { kernel, size, bindings, constants, part, band }: Pass): void {
    const { device, buffers } = this;
    const { pipeline, variables } = this.#shaders.get(kernel, constants);
    // All passes are encoded before any runs, so each band has a buffer of its own.
    const bandName = `band ${JSON.stringify(band)}`;
    if (band && !buffers.binding(bandName)) buffers.writeUniform(bandName, packStruct(BAND, band));
    const entries = variables.map((name, binding) => ({
      binding,
      resource: buffers.binding(name === 'band' ? bandName : bufferOf(bindings?.[name] ?? name, part)),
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
  async #submit({ submissions, timestampWords }: EncodedPasses): Promise<Int32Array> {
    for (const { sliceStart, commands } of submissions) {
      this.#setSliceStart(sliceStart);
      this.device.queue.submit([commands]);
    }
    this.buffers.traffic.submissions += submissions.length;
    const { counters, timestamps } = await this.buffers.read({ counters: COUNTER_WORDS, timestamps: timestampWords });
    for (const [kernel, ms] of this.#timer?.read(timestamps) ?? []) addTime(this.kernelTimes, kernel, ms);
    return counters;
  }

  #readBack(batch: Batch, used: Capacity): Promise<HeightfieldData> {
    const lengths = bufferLengths(batch, used);
    const { columnStarts, surfaces, speedLosses } = lengths;
    return this.buffers.read({ columnStarts, surfaces, speedLosses, ...byFitArray((name) => lengths[name]) });
  }

  #readFits(batch: Batch, used: Capacity): Promise<FitData> {
    const lengths = bufferLengths(batch, used);
    return this.buffers.read(byFitArray((name) => lengths[name]));
  }
}

async function timedAsync<T>(timings: Timings, name: string, step: () => Promise<T>): Promise<T> {
  const start = performance.now();
  const result = await step();
  addTime(timings, name, performance.now() - start);
  return result;
}
