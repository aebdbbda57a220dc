import { GUARD_CHANNELS, WORD_CHANNELS } from '../../../engine/layout.ts';
import { bitOf, wordOf } from './heightfield.ts';

export const EMPTY_SET = 0;

/** Gives each distinct channel set a number, so that two cells are compared in one step whatever the channel count. */
export class ChannelSetTable {
  /** The set that `intern` reads, in the kernels' words. */
  readonly words: Int32Array;
  /** For each number, the set as a slab stores it. */
  readonly stored: number[][] = [];
  readonly #channels: number;
  readonly #period: number;
  /** A trie. A key is the number of a set's first few words together with the next word, and its value numbers them all. */
  readonly #prefixes = new Map<number, number>();
  /** The last look-up is remembered, since neighbouring cells mostly have the same set. */
  #lastKey = -1;
  #lastId = EMPTY_SET;

  constructor(channels: number, period: number) {
    this.#channels = channels;
    this.#period = period;
    this.words = new Int32Array(wordOf(period - 1) + 1);
  }

  /** The number of the set that is in `words`. */
  intern(): number {
    let id = EMPTY_SET;
    let anyChannel = 0;
    for (let word = 0; word < this.words.length; word++) {
      const count = Math.min(this.#period - word * WORD_CHANNELS, WORD_CHANNELS);
      const bits = (this.words[word] >> GUARD_CHANNELS) & ((1 << count) - 1);
      const key = id * (1 << WORD_CHANNELS) + bits;
      if (key !== this.#lastKey) {
        this.#lastKey = key;
        this.#lastId = this.#prefixes.get(key) ?? this.#add(key);
      }
      id = this.#lastId;
      anyChannel |= bits;
    }
    return anyChannel ? id : EMPTY_SET;
  }

  #add(key: number): number {
    const id = this.#prefixes.size + 1;
    const stored = Array<number>(Math.ceil(this.#channels / 32)).fill(0);
    for (let channel = 0; channel < this.#channels; channel++) {
      const inPeriod = channel % this.#period;
      if (this.words[wordOf(inPeriod)] & bitOf(inPeriod)) stored[channel >> 5] |= 1 << channel;
    }
    this.#prefixes.set(key, id);
    this.stored[id] = stored;
    return id;
  }
}
