/** Union-find over the numbers from 0 up to a count. A set is known by its least member. */
export class DisjointSets {
  readonly #parents: Int32Array;

  constructor(count: number, memory: Int32Array = new Int32Array(count)) {
    this.#parents = memory;
    for (let i = 0; i < count; i++) this.#parents[i] = i;
  }

  find(member: number): number {
    const parents = this.#parents;
    while (parents[member] !== member) {
      const grandparent = parents[parents[member]];
      parents[member] = grandparent;
      member = grandparent;
    }
    return member;
  }

  /**
   * Numbers the sets from 0, overwrites `memory` with each member's set number, and returns how many sets there are.
   * Neither `find` nor `join` may be called afterwards.
   */
  number(): number {
    const parents = this.#parents;
    let count = 0;
    // A parent is never greater than its member, so it has its set's number by the time that the member is reached.
    for (let i = 0; i < parents.length; i++) parents[i] = parents[i] === i ? count++ : parents[parents[i]];
    return count;
  }

  /** Merges the sets of two members. Returns whether they were different sets. */
  join(a: number, b: number): boolean {
    const rootA = this.find(a);
    const rootB = this.find(b);
    this.#parents[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
    return rootA !== rootB;
  }
}
