import { WasmInstance } from '../../fallback-cpu/wasm-instance.ts';

/** Working memory that is kept from batch to batch, since fresh memory costs more than filling it. */
export class Scratch {
  readonly #arrays = new Map<string, Int32Array>();
  readonly #instances = new Map<string, WasmInstance>();

  /** The array kept for a purpose. It holds whatever its last user left in it. */
  uninitialized(purpose: string, length: number): Int32Array {
    let array = this.#arrays.get(purpose);
    if (!array || array.length < length) {
      array = new Int32Array(length + (length >> 2));
      this.#arrays.set(purpose, array);
    }
    return array.subarray(0, length);
  }

  /** The WebAssembly instance kept for a purpose, with all its buffers freed. */
  wasm(purpose: string): WasmInstance {
    const instance = this.#instances.get(purpose) ?? new WasmInstance();
    this.#instances.set(purpose, instance);
    instance.reset();
    return instance;
  }

  release(): void {
    this.#instances.clear();
    this.#arrays.clear();
  }
}
