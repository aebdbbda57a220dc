/** A copy with twice the capacity, or as much as `limit` allows. */
export function doubled<T extends Float64Array | Int16Array | Int32Array | Uint32Array>(array: T, limit = Infinity): T {
  const grown = new (array.constructor as new (length: number) => T)(Math.min(2 * array.length, limit));
  grown.set(array);
  return grown;
}

const LEAST_CAPACITY = 16;

/** A list of integers that grows. Past some ten thousand entries, it fills several times faster than an array. */
export class IntegerList {
  length = 0;
  #values: Int32Array;

  /** Capacity that is never used costs next to nothing, and growing costs a copy. */
  constructor(capacity = 1024) {
    this.#values = new Int32Array(Math.max(capacity, LEAST_CAPACITY));
  }

  push(value: number): void {
    if (this.length === this.#values.length) this.#values = doubled(this.#values);
    this.#values[this.length++] = value;
  }

  /** Entries keep their values, also beyond the length. */
  resize(length: number): void {
    while (length > this.#values.length) this.#values = doubled(this.#values);
    this.length = length;
  }

  get bytes(): number {
    return this.#values.byteLength;
  }

  /** All its memory, of which the first `length` entries count. It is valid until the next `push`. */
  get words(): Int32Array {
    return this.#values;
  }

  get values(): Int32Array {
    return this.#values.subarray(0, this.length);
  }
}

export function sameWords(a: Int32Array, b: Int32Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** As `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}

/** The stretches of a list in which every item is kept. */
export function runsWhere<Item>(items: readonly Item[], isKept: (item: Item, i: number) => boolean): Item[][] {
  const runs: Item[][] = [[]];
  items.forEach((item, i) => (isKept(item, i) ? runs.at(-1)!.push(item) : runs.push([])));
  return runs.filter(({ length }) => length);
}

export function concatenate(arrays: Int32Array[]): Int32Array {
  if (arrays.length === 1) return arrays[0];
  const result = new Int32Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const array of arrays) {
    result.set(array, end);
    end += array.length;
  }
  return result;
}

/** Of an even number of values, the upper of the middle two. It is NaN for none. */
export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1] ?? NaN;
}

/** The first of the items with the least score. */
export function leastBy<Item>(items: Iterable<Item>, scoreOf: (item: Item) => number): Item | undefined {
  let best: Item | undefined;
  let least = Infinity;
  for (const item of items) {
    const score = scoreOf(item);
    if (score < least) [best, least] = [item, score];
  }
  return best;
}
