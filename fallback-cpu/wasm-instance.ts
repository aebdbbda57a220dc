import { readFileSync } from 'node:fs';
import { SIGNATURES } from './signatures.ts';

const PAGE_BYTES = 1 << 16;
/** The size of a SIMD vector. Each buffer begins on a multiple of it. */
const VECTOR_BYTES = 16;
/** The kernels keep a few small tables of their own below this address. */
const FIRST_ADDRESS = PAGE_BYTES;

/** A range of an instance's memory. A word is 32 bits. */
export interface WasmBuffer {
  readonly address: number;
  readonly words: number;
}

export type WasmBuffers<Name extends string> = Record<Name, WasmBuffer>;

type Signatures = typeof SIGNATURES;
type Arguments<Takes> = { [Name in keyof Takes]: Takes[Name] extends 'buffer' ? WasmBuffer : number };

/** Each kernel takes one object, with a property for each parameter in its AssemblyScript source. */
type Kernels = {
  [Name in keyof Signatures]: (
    args: Arguments<Signatures[Name]['takes']>,
  ) => Signatures[Name]['returns'] extends 'number' ? number : void;
};

/** A WebAssembly instance of the CPU kernels, with an allocator that hands out its memory from front to back. */
export class WasmInstance {
  readonly kernels: Kernels;
  readonly #memory: WebAssembly.Memory;
  #end = FIRST_ADDRESS;

  constructor() {
    const module = new WebAssembly.Module(readFileSync(new URL('kernels.wasm', import.meta.url)));
    const { exports } = new WebAssembly.Instance(module);
    this.#memory = exports.memory as WebAssembly.Memory;
    this.kernels = withNamedArguments(exports);
  }

  /** The memory after the last buffer, for a kernel to take what it needs from. Views made before its call become invalid. */
  get free(): WasmBuffer {
    return { address: this.#end, words: 0 };
  }

  /** Frees all buffers. The memory is kept for reuse, since fresh memory costs more than most kernels do. */
  reset(): void {
    this.#end = FIRST_ADDRESS;
  }

  /** Makes buffers of so many words, with undefined contents. Views made before this call become invalid. */
  allocate<Name extends string>(lengths: Record<Name, number>): WasmBuffers<Name> {
    const buffers = {} as WasmBuffers<Name>;
    for (const name in lengths) {
      buffers[name] = { address: this.#end, words: lengths[name] };
      this.#end += VECTOR_BYTES * Math.ceil(lengths[name] / 4);
    }
    // A kernel may read a whole vector at the last word of a buffer.
    const missingBytes = this.#end + VECTOR_BYTES - this.#memory.buffer.byteLength;
    if (missingBytes > 0) this.#memory.grow(Math.ceil(missingBytes / PAGE_BYTES));
    return buffers;
  }

  allocateZeroed<Name extends string>(lengths: Record<Name, number>): WasmBuffers<Name> {
    const buffers = this.allocate(lengths);
    for (const name in buffers) this.view(buffers[name]).fill(0);
    return buffers;
  }

  /** Makes a buffer with a copy of the array. */
  copyIn(array: Int32Array): WasmBuffer {
    const { copy } = this.allocate({ copy: array.length });
    this.view(copy).set(array);
    return copy;
  }

  /** Makes a copy of each of the named buffers. */
  copies<Name extends string>(buffers: WasmBuffers<NoInfer<Name>>, names: Name[]): WasmBuffers<Name> {
    const lengths = Object.fromEntries(names.map((name) => [name, buffers[name].words])) as Record<Name, number>;
    const copies = this.allocate(lengths);
    for (const name of names) this.view(copies[name]).set(this.view(buffers[name]));
    return copies;
  }

  /** Gives the buffer that was made last another length. */
  resizeLast(last: WasmBuffer, words: number): WasmBuffer {
    this.#end = last.address;
    return this.allocate({ resized: words }).resized;
  }

  view({ address, words }: WasmBuffer): Int32Array {
    return new Int32Array(this.#memory.buffer, address, words);
  }

  /** A view of a buffer as double-precision numbers, each of which takes two words. */
  viewDoubles({ address, words }: WasmBuffer): Float64Array {
    return new Float64Array(this.#memory.buffer, address, words / 2);
  }
}

/** Wraps each export in a function that puts named arguments in order, and turns buffers into addresses. */
function withNamedArguments(exports: WebAssembly.Exports): Kernels {
  const kernels: Record<string, (args: Record<string, WasmBuffer | number>) => number> = {};
  for (const [name, { takes }] of Object.entries(SIGNATURES)) {
    const kernel = exports[name] as (...values: number[]) => number;
    const parameters = Object.keys(takes);
    kernels[name] = (args) => kernel(...parameters.map((parameter) => toNumber(args[parameter])));
  }
  return kernels as unknown as Kernels;
}

function toNumber(argument: WasmBuffer | number): number {
  return typeof argument === 'number' ? argument : argument.address;
}
