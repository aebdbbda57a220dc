/** WebGPU's default limit on a binding, in 32-bit words. */
export const MAX_BUFFER_WORDS = 1 << 25;

// WebGPU's flags. Dawn offers them as globals, which a library should not install.
const [MAP_READ, COPY_SRC, COPY_DST, UNIFORM, STORAGE, INDIRECT] = [0x01, 0x04, 0x08, 0x40, 0x80, 0x100];
export const INDIRECT_STORAGE = INDIRECT | STORAGE;

/** Named buffers on the device, kept from batch to batch. */
export class Buffers {
  /** What has crossed between the host and the device so far. */
  readonly traffic = { bytesUp: 0, bytesDown: 0, readbacks: 0 };
  readonly #device: GPUDevice;
  readonly #bindings = new Map<string, Required<Pick<GPUBufferBinding, 'buffer' | 'size'>>>();
  /** What each buffer was last filled from, if that never changes. */
  readonly #constants = new Map<string, Int32Array>();

  constructor(device: GPUDevice) {
    this.#device = device;
  }

  binding(name: string): Required<Pick<GPUBufferBinding, 'buffer' | 'size'>> {
    return this.#bindings.get(name)!;
  }

  /** Makes the buffer's binding exactly this long. Its contents are undefined. */
  reserve(name: string, words: number, usage = STORAGE | COPY_SRC | COPY_DST): GPUBuffer {
    if (words > MAX_BUFFER_WORDS)
      throw new Error(`the buffer "${name}" needs ${4 * words} bytes, more than WebGPU allows`);
    const size = 4 * Math.max(words, words ? 1 : 4);
    let buffer = this.#bindings.get(name)?.buffer;
    if (!buffer || buffer.size < size) {
      buffer?.destroy();
      buffer = this.#device.createBuffer({
        label: name,
        size: Math.min(size + 4 * (words >> 2), 4 * MAX_BUFFER_WORDS),
        usage,
      });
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
    this.write(name, words, UNIFORM | COPY_DST);
  }

  /** Writes an array that never changes, unless it is there already. */
  writeOnce(name: string, words: Int32Array): void {
    if (this.#constants.get(name) !== words) this.write(name, words);
    this.#constants.set(name, words);
  }

  /** The first so many words of each buffer, in one trip. */
  async read<Name extends string>(lengths: Record<Name, number>): Promise<Record<Name, Int32Array>> {
    const parts = Object.entries<number>(lengths);
    const total = parts.reduce((sum, [, words]) => sum + words, 0);
    this.traffic.bytesDown += 4 * total;
    this.traffic.readbacks++;
    const staging = this.#device.createBuffer({ size: 4 * total, usage: MAP_READ | COPY_DST });
    const encoder = this.#device.createCommandEncoder();
    let offset = 0;
    for (const [name, words] of parts) {
      if (words) encoder.copyBufferToBuffer(this.binding(name).buffer, 0, staging, 4 * offset, 4 * words);
      offset += words;
    }
    this.#device.queue.submit([encoder.finish()]);
    try {
      await staging.mapAsync(MAP_READ);
      const all = new Int32Array(staging.getMappedRange()).slice();
      offset = 0;
      return Object.fromEntries(
        parts.map(([name, words]) => [name, all.subarray(offset, (offset += words))]),
      ) as Record<Name, Int32Array>;
    } finally {
      staging.destroy();
    }
  }
}
