import type { Run } from './channels.ts';

const HELD = 0;
const LACKED = -1;

/** A set of channels for each polygon, as bits. A large mesh has millions, so none of them is an object. */
export class ChannelSets {
  readonly #total: number;
  readonly #words: number;
  readonly #bits: Int32Array;

  /** Each set is out of `total` channels, and begins empty. */
  constructor(polygons: number, total: number) {
    this.#total = total;
    this.#words = Math.ceil(total / 32);
    this.#bits = new Int32Array(polygons * this.#words);
  }

  /** Takes the sets of consecutive polygons from their records, in each of which the set begins at `offset`. */
  read(firstPolygon: number, records: Int32Array, stride: number, offset: number): void {
    const words = this.#words;
    const bits = this.#bits;
    for (let at = offset, into = firstPolygon * words; at < records.length; at += stride) {
      for (let word = 0; word < words; word++) bits[into++] = records[at + word];
    }
  }

  has(polygon: number, channel: number): boolean {
    return (this.#bits[polygon * this.#words + (channel >> 5)] & (1 << channel)) !== 0;
  }

  isEmpty(polygon: number): boolean {
    return this.#next(polygon, 0, HELD) === this.#total;
  }

  isFull(polygon: number): boolean {
    return this.#next(polygon, 0, LACKED) === this.#total;
  }

  isSameAs(other: ChannelSets, polygon: number): boolean {
    const end = (polygon + 1) * this.#words;
    for (let at = end - this.#words; at < end; at++) if (this.#bits[at] !== other.#bits[at]) return false;
    return true;
  }

  /** In ascending order. */
  channelsOf(polygon: number): number[] {
    const channels: number[] = [];
    for (let channel = 0; channel < this.#total; channel++) if (this.has(polygon, channel)) channels.push(channel);
    return channels;
  }

  runsOf(polygon: number): Run[] {
    const runs: Run[] = [];
    this.forEachRun(polygon, (first, count) => runs.push({ first, count }));
    return runs;
  }

  /** In the order of their first channels. Only the last may wrap around. */
  forEachRun(polygon: number, visit: (first: number, count: number) => void): void {
    const total = this.#total;
    const head = this.#next(polygon, 0, LACKED);
    const wrapped = head < total && this.has(polygon, total - 1) ? head : 0;
    for (let first = this.#next(polygon, wrapped, HELD); first < total;) {
      const end = this.#next(polygon, first, LACKED);
      visit(first, end - first + (end === total ? wrapped : 0));
      first = this.#next(polygon, end, HELD);
    }
  }

  /** The first channel from one on that is `HELD` or `LACKED`, or else the total. */
  #next(polygon: number, from: number, kind: number): number {
    const words = this.#words;
    for (let word = from >> 5, mask = -1 << from; word < words; word++, mask = -1) {
      const bits = (this.#bits[polygon * words + word] ^ kind) & mask;
      if (bits) return Math.min(32 * word + 31 - Math.clz32(bits & -bits), this.#total);
    }
    return this.#total;
  }
}
