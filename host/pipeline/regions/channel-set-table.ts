import { FULL_SPEED, GUARD_CHANNELS, WORD_CHANNELS } from '../../../engine/layout.ts';
import type { Slab } from '../../navmesh/slab.ts';
import { bitOf, wordOf } from './heightfield.ts';

export const EMPTY_SET = 0;

/**
 * Gives each distinct channel set a number, so that two cells are compared in one step whatever the channel count. Sets
 * also differ if their speeds do, or the channels in which the robot fits upright.
 */
export class ChannelSetTable {
  /** What `intern` reads: the channels of each posture in the kernels' words, the lowest first, and the speed. */
  readonly words: Int32Array;
  speed = FULL_SPEED;
  /** For each number, the set as a slab stores it. */
  readonly stored: number[][] = [];
  /** For each number that is slow or crouched, its attributes as a slab stores them. */
  readonly #attributes = new Map<number, number[]>();
  readonly #channels: number;
  readonly #period: number;
  readonly #wordsInSet: number;
  /** A trie. A key is the number of a set's first few words together with the next word, and its value numbers them all. */
  readonly #prefixes = new Map<number, number>();
  /** The last look-up is remembered, since neighbouring cells mostly have the same set. */
  #lastKey = -1;
  #lastId = EMPTY_SET;

  constructor(channels: number, period: number, postures: number) {
    this.#channels = channels;
    this.#period = period;
    this.#wordsInSet = wordOf(period - 1) + 1;
    this.words = new Int32Array(postures * this.#wordsInSet);
  }

  /** The number of the set that is in `words` and `speed`. */
  intern(): number {
    const { words } = this;
    let id = EMPTY_SET;
    let anyChannel = 0;
    for (let at = 0, firstChannel = 0; at < words.length; at++) {
      const count = Math.min(this.#period - firstChannel, WORD_CHANNELS);
      const bits = (words[at] >> GUARD_CHANNELS) & ((1 << count) - 1);
      firstChannel = firstChannel + count < this.#period ? firstChannel + count : 0;
      id = this.#numberOf(id, bits);
      anyChannel |= bits;
    }
    if (!anyChannel) return EMPTY_SET;
    if (this.speed !== FULL_SPEED) id = this.#numberOf(id, this.speed);
    if (!this.stored[id]) this.#store(id);
    return id;
  }

  /** What a slab whose polygons have these sets needs beside their records. */
  attributesOf(sets: number[]): Pick<Slab, 'attributes'> {
    if (!this.#attributes.size || !sets.some((id) => this.#attributes.has(id))) return {};
    return {
      attributes: Int32Array.from(sets.flatMap((id) => this.#attributes.get(id) ?? [FULL_SPEED, ...this.stored[id]])),
    };
  }

  #numberOf(prefix: number, bits: number): number {
    const key = prefix * (1 << WORD_CHANNELS) + bits;
    if (key !== this.#lastKey) {
      this.#lastKey = key;
      this.#lastId = this.#prefixes.get(key) ?? this.#prefixes.set(key, this.#prefixes.size + 1).size;
    }
    return this.#lastId;
  }

  /** A patch may be kept for the upright robot alone, and then holds the crouched one too. */
  #store(id: number): void {
    const upright = this.#asStored(this.words.length - this.#wordsInSet);
    const all = this.#asStored(0).map((low, word) => low | upright[word]);
    this.stored[id] = all;
    const isUsual = this.speed === FULL_SPEED && all.every((channels, word) => channels === upright[word]);
    if (!isUsual) this.#attributes.set(id, [this.speed, ...upright]);
  }

  #asStored(firstWord: number): number[] {
    const stored = Array<number>(Math.ceil(this.#channels / 32)).fill(0);
    for (let channel = 0; channel < this.#channels; channel++) {
      const inPeriod = channel % this.#period;
      if (this.words[firstWord + wordOf(inPeriod)] & bitOf(inPeriod)) stored[channel >> 5] |= 1 << channel;
    }
    return stored;
  }
}
