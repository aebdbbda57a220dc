import { GUARD_CHANNELS, WORD_CHANNELS } from '../../engine/layout.ts';
import { bitOf, wordOf } from './terrain.ts';

export const EMPTY_SET = 0;

/** Gives each distinct channel set a number, so that two cells are compared in one step whatever the channel count. */
export class SetTable {
  /** The set that `intern` reads, in the kernels' words. */
  readonly words: Int32Array;
  /** For each number, the set as a slab stores it. */
  readonly stored: number[][] = [];
  readonly #channels: number;
  readonly #period: number;
  /** A trie: from the number of the words so far, and the next word, to the number of them all. */
  readonly #prefixes = new Map<number, number>();
  /** Neighbours mostly have the same set. */
  #lastKey = -1;
  #lastId = EMPTY_SET;

  constructor(channels: number, period: number) {
    this.#channels = channels;
    this.#period = period;
    this.words = new Int32Array(wordOf(period - 1) + 1);
  }

  intern(): number {
    let id = EMPTY_SET;
    let any = 0;
    for (let word = 0; word < this.words.length; word++) {
      const count = Math.min(this.#period - word * WORD_CHANNELS, WORD_CHANNELS);
      const bits = (this.words[word] >> GUARD_CHANNELS) & ((1 << count) - 1);
      const key = id * (1 << WORD_CHANNELS) + bits;
      if (key !== this.#lastKey) this.#lastId = this.#prefixes.get((this.#lastKey = key)) ?? this.#add(key);
      id = this.#lastId;
      any |= bits;
    }
    return any ? id : EMPTY_SET;
  }

  #add(key: number): number {
    const id = this.#prefixes.size + 1;
    const stored = Array<number>(Math.ceil(this.#channels / 32)).fill(0);
    for (let channel = 0; channel < this.#channels; channel++) {
      const folded = channel % this.#period;
      if (this.words[wordOf(folded)] & bitOf(folded)) stored[channel >> 5] |= 1 << channel;
    }
    this.#prefixes.set(key, id);
    this.stored[id] = stored;
    return id;
  }
}
