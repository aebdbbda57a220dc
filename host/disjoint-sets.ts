/** Union-find over the numbers from 0 up to a count. A set is known by its least member. */
export class DisjointSets {
  readonly #parents: Int32Array;

  constructor(count: number, memory: Int32Array = new Int32Array(count)) {
    this.#parents = memory;
    for (let i = 0; i < count; i++) this.#parents[i] = i;
  }

  find(member: number): number {
    const parents = this.#parents;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }

  /** Ends the joining: leaves in the memory, for each member, the number of its set. Returns how many sets there are. */
  number(): number {
    const parents = this.#parents;
    let count = 0;
    for (let i = 0; i < parents.length; i++) parents[i] = parents[i] === i ? count++ : parents[parents[i]];
    return count;
  }

  /** Whether the two were apart. */
  join(a: number, b: number): boolean {
    const rootA = this.find(a);
    const rootB = this.find(b);
    this.#parents[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
    return rootA !== rootB;
  }
}
