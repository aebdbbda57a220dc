/** A copy with twice the room, or as much as `limit` allows. */
export function doubled<T extends Float64Array | Int16Array | Int32Array | Uint32Array>(array: T, limit = Infinity): T {
  const grown = new (array.constructor as new (length: number) => T)(Math.min(2 * array.length, limit));
  grown.set(array);
  return grown;
}

/** A list of integers that grows. Past some ten thousand entries, it fills several times faster than an array. */
export class IntegerList {
  length = 0;
  #values: Int32Array;

  /** Room that is never used costs next to nothing, and growing costs a copy. */
  constructor(room = 0) {
    this.#values = new Int32Array(room + 1024);
  }

  push(value: number): void {
    if (this.length === this.#values.length) this.#values = doubled(this.#values);
    this.#values[this.length++] = value;
  }

  get values(): Int32Array {
    return this.#values.subarray(0, this.length);
  }
}

export function sameWords(a: Int32Array, b: Int32Array): boolean {
  return a.length === b.length && a.every((word, i) => word === b[i]);
}
