import { doubled } from './arrays.ts';

/**
 * A binary heap of integers, least key first. It stands in for tinyqueue in the planner's loops, where that took a
 * fifth of a search's time.
 */
export class PriorityQueue {
  size = 0;
  #keys = new Float64Array(256);
  #items = new Int32Array(256);

  push(item: number, key: number): void {
    if (this.size === this.#keys.length) {
      this.#keys = doubled(this.#keys);
      this.#items = doubled(this.#items);
    }
    this.#siftUp(this.size++, item, key);
  }

  /** The queue must not be empty. */
  pop(): number {
    const keys = this.#keys;
    const items = this.#items;
    const top = items[0];
    const size = --this.size;
    // The last entry belongs near the bottom, so the hole sinks all the way first.
    let hole = 0;
    for (let child = 1; child < size; child = 2 * hole + 1) {
      child += +(keys[child + 1] < keys[child]);
      keys[hole] = keys[child];
      items[hole] = items[child];
      hole = child;
    }
    if (hole < size) this.#siftUp(hole, items[size], keys[size]);
    return top;
  }

  #siftUp(from: number, item: number, key: number): void {
    const keys = this.#keys;
    const items = this.#items;
    let hole = from;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (!(key < keys[parent])) break;
      keys[hole] = keys[parent];
      items[hole] = items[parent];
      hole = parent;
    }
    keys[hole] = key;
    items[hole] = item;
  }
}
