import { Machine } from '../../fallback-cpu/machine.ts';

/** Named arrays and machines that are kept from batch to batch, since fresh memory costs more than filling it. */
export class Scratch {
  readonly #arrays = new Map<string, Int32Array>();
  readonly #machines = new Map<string, Machine>();

  /** An array that holds whatever its last user left in it. */
  dirty(name: string, length: number): Int32Array {
    let array = this.#arrays.get(name);
    if (!array || array.length < length) this.#arrays.set(name, (array = new Int32Array(length + (length >> 2))));
    return array.subarray(0, length);
  }

  /** A machine without buffers. */
  machine(name: string): Machine {
    const machine = this.#machines.get(name) ?? this.#machines.set(name, new Machine()).get(name)!;
    machine.reset();
    return machine;
  }

  release(): void {
    this.#machines.clear();
    this.#arrays.clear();
  }
}
