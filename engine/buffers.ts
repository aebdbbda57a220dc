import { CLEARANCE_WORDS } from './layout.ts';

/** WebGPU's default limit on a binding, in 32-bit words. */
export const MAX_BUFFER_WORDS = 1 << 25;

// WebGPU's flags. Dawn offers them as globals, which a library should not install.
export const USAGE = {
  MAP_READ: 0x01,
  COPY_SRC: 0x04,
  COPY_DST: 0x08,
  UNIFORM: 0x40,
  STORAGE: 0x80,
  INDIRECT: 0x100,
  QUERY_RESOLVE: 0x200,
};

type Binding = Required<Pick<GPUBufferBinding, 'buffer' | 'size'>>;

/** Named buffers on the device, kept from batch to batch. */
export class Buffers {
  /** What has crossed between the host and the device so far. */
  readonly traffic = { bytesUp: 0, bytesDown: 0, submissions: 0, readbacks: 0 };
  readonly #device: GPUDevice;
  readonly #bindings = new Map<string, Binding>();
  /** What each buffer was last filled from, if that never changes. */
  readonly #constants = new Map<string, Int32Array>();

  constructor(device: GPUDevice) {
    this.#device = device;
  }

  binding(name: string): Binding {
    return this.#bindings.get(name)!;
  }

  /** Makes the buffer's binding exactly this long. Its contents are undefined. */
  reserve(name: string, words: number, usage = USAGE.STORAGE | USAGE.COPY_SRC | USAGE.COPY_DST): GPUBuffer {
    if (words > MAX_BUFFER_WORDS)
      throw new Error(`the buffer "${name}" needs ${4 * words} bytes, more than WebGPU allows`);
    // A binding cannot be empty, and must hold at least one element of the widest type, a clearance record.
    const size = 4 * (words || CLEARANCE_WORDS);
    let buffer = this.#bindings.get(name)?.buffer;
    if (!buffer || buffer.size < size) {
      buffer?.destroy();
      // A quarter more than is needed saves making it again for a slightly larger batch.
      const sizeWithSpare = Math.min(size + 4 * (words >> 2), 4 * MAX_BUFFER_WORDS);
      buffer = this.#device.createBuffer({ label: name, size: sizeWithSpare, usage });
    }
    this.#bindings.set(name, { buffer, size });
    return buffer;
  }

  write(name: string, words: Int32Array, usage?: number): void {
    // Dawn crashes on a view of shared memory.
    const source = words.buffer instanceof ArrayBuffer ? (words as Int32Array<ArrayBuffer>) : words.slice();
    this.#device.queue.writeBuffer(this.reserve(name, words.length, usage), 0, source);
    this.traffic.bytesUp += words.byteLength;
  }

  writeUniform(name: string, words: Int32Array): void {
    this.write(name, words, USAGE.UNIFORM | USAGE.COPY_DST);
  }

  /** Writes an array that never changes, unless it is there already. */
  writeOnce(name: string, words: Int32Array): void {
    if (this.#constants.get(name) !== words) this.write(name, words);
    this.#constants.set(name, words);
  }

  /** Reads the given number of words from the start of each buffer, with one wait for the device. */
  async read<Name extends string>(lengths: Record<Name, number>): Promise<Record<Name, Int32Array>> {
    this.traffic.readbacks++;
    const encoder = this.#device.createCommandEncoder();
    // Each has a staging buffer of its own, since together they may pass the limit on one.
    const copies = Object.entries<number>(lengths).map(([name, words]) => {
      this.traffic.bytesDown += 4 * words;
      if (!words) return { name };
      const staging = this.#device.createBuffer({ size: 4 * words, usage: USAGE.MAP_READ | USAGE.COPY_DST });
      encoder.copyBufferToBuffer(this.binding(name).buffer, 0, staging, 0, 4 * words);
      return { name, staging };
    });
    this.#device.queue.submit([encoder.finish()]);
    try {
      await Promise.all(copies.map(({ staging }) => staging?.mapAsync(USAGE.MAP_READ)));
      const wordsOf = (staging?: GPUBuffer) => new Int32Array(staging?.getMappedRange() ?? []).slice();
      return Object.fromEntries(copies.map(({ name, staging }) => [name, wordsOf(staging)])) as Record<
        Name,
        Int32Array
      >;
    } finally {
      for (const { staging } of copies) staging?.destroy();
    }
  }
}
