import { readFileSync } from 'node:fs';

const PAGE = 1 << 16;
/** The kernels keep a few small tables of their own below this address. */
const FIRST_ADDRESS = PAGE;

/** An instance of the compiled kernels, with named buffers in its memory. */
export class Machine {
  readonly #kernels: Record<string, (...args: number[]) => number>;
  readonly #memory: WebAssembly.Memory;
  readonly #buffers = new Map<string, { address: number; words: number }>();
  #end = FIRST_ADDRESS;

  constructor() {
    const module = new WebAssembly.Module(readFileSync(new URL('kernels.wasm', import.meta.url)));
    const { memory, ...kernels } = new WebAssembly.Instance(module).exports;
    this.#memory = memory as WebAssembly.Memory;
    this.#kernels = kernels as Record<string, (...args: number[]) => number>;
  }

  /** Forgets all buffers. Their memory is kept, since fresh memory costs more than most kernels do. */
  reset(): void {
    this.#buffers.clear();
    this.#end = FIRST_ADDRESS;
  }

  /** Makes buffers of so many words, which hold whatever was left there. That detaches all earlier views. */
  reserve(lengths: Record<string, number>): void {
    for (const [name, words] of Object.entries(lengths)) {
      this.#buffers.set(name, { address: this.#end, words });
      this.#end += 16 * Math.ceil(words / 4);
    }
    const lacking = this.#end - this.#memory.buffer.byteLength;
    if (lacking > 0) this.#memory.grow(Math.ceil(lacking / PAGE));
  }

  /** Makes a buffer, or gives the one that was made last another length. */
  resizeLast(name: string, words: number): void {
    this.#end = this.#buffers.get(name)?.address ?? this.#end;
    this.reserve({ [name]: words });
  }

  reserveZeroed(lengths: Record<string, number>): void {
    this.reserve(lengths);
    for (const name in lengths) this.view(name).fill(0);
  }

  write(arrays: Record<string, Int32Array>): void {
    for (const [name, array] of Object.entries(arrays)) {
      this.reserve({ [name]: array.length });
      this.view(name).set(array);
    }
  }

  view(name: string): Int32Array {
    const { address, words } = this.#buffers.get(name)!;
    return new Int32Array(this.#memory.buffer, address, words);
  }

  /** A buffer as numbers of double precision, each of which takes two words. */
  doubles(name: string): Float64Array {
    const { address, words } = this.#buffers.get(name)!;
    return new Float64Array(this.#memory.buffer, address, words / 2);
  }

  /** Calls a kernel with the buffer `params` if there is one, the numbers, and the buffers named, parted by spaces. */
  run(kernel: string, buffers: string, ...numbers: number[]): number {
    const addressOf = (name: string) => this.#buffers.get(name)!.address;
    const params = this.#buffers.has('params') ? [addressOf('params')] : [];
    return this.#kernels[kernel](...params, ...numbers, ...buffers.split(' ').map(addressOf));
  }
}
