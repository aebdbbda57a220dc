import { SUBCHANNELS } from '../../engine/layout.ts';
import { wrap } from '../base/angles.ts';
import { IntegerList } from '../base/arrays.ts';
import { arcOf, ArcYaws, countOf, firstOf } from './arcs.ts';
import { channelSetsOf, type Slab } from './slab.ts';
import { BITS, channelOfKey, ENTRY_WORDS, flagsOfKey, KEY, polygonOfKey } from './subchannels.ts';
import type { Tiles } from './tiles.ts';

/** One set of yaws, as a word for each channel with a bit for each of its subchannels. */
export type YawBits = Int32Array;

/** A word whose subchannels all fit. */
export const WHOLE_CHANNEL = -1;

const HELD = 0;
const LACKED = -1;
const NO_ENTRIES = new Int32Array(0);

/** A set of yaws for each polygon, as arcs. A large mesh has millions, so none of them is an object. */
export class YawSets {
  /** For each polygon, its first entry of `arcs`, and one entry more for the end of the last. */
  readonly starts: Int32Array;
  /** A polygon's arcs neither overlap nor touch. They ascend by their first subchannels, and only the last may wrap. */
  readonly arcs: Int32Array;
  readonly arcYaws: ArcYaws;
  /** For each tile, its first entry of `arcs`, and one more for the end of the last. */
  readonly tileStarts = [0];
  readonly #tiles: Tiles;
  readonly #excluded: number;
  readonly #list: IntegerList;

  /**
   * The yaws that need none of the `excluded` flags of an entry. A tile for which `arcsIn` knows how many arcs it has is left
   * for `read`.
   */
  constructor(tiles: Tiles, channels: number, excluded = 0, arcsIn?: (tile: number) => number | undefined) {
    this.starts = new Int32Array(tiles.polygonCount + 1);
    this.arcYaws = ArcYaws.of(channels);
    this.#tiles = tiles;
    this.#excluded = excluded;
    this.#list = new IntegerList(4 * tiles.polygonCount);
    for (let tile = 0; tile < tiles.count; tile++)
      this.tileStarts.push(this.tileStarts[tile] + (arcsIn?.(tile) ?? this.read(tile)));
    this.#list.resize(this.tileStarts[tiles.count]);
    this.arcs = this.#list.values;
  }

  /** Returns how many arcs the tile has. */
  read(tile: number): number {
    const { slabs, slabStarts, starts } = this.#tiles;
    const arcs = this.#list;
    arcs.resize((this.starts[starts[tile]] = this.tileStarts[tile]));
    for (let slab = slabStarts[tile], first = starts[tile]; slab < slabStarts[tile + 1]; slab++)
      first = this.#readSlab(slabs[slab], first, this.#excluded, arcs);
    return arcs.length - this.tileStarts[tile];
  }

  /** Returns the number of the polygon after the slab's last. */
  #readSlab(slab: Slab, first: number, excluded: number, arcs: IntegerList): number {
    const { starts } = this;
    const channels = this.arcYaws.total / SUBCHANNELS;
    const { words, offset, stride } = channelSetsOf(slab, channels, excluded);
    const entries = slab.subchannels ?? NO_ENTRIES;
    let entry = 0;
    const isEntryOf = (polygon: number) => entry < entries.length && polygonOfKey(entries[entry + KEY]) === polygon;
    let bits: YawBits | undefined;
    let polygon = 0;
    for (let at = offset; at < words.length; at += stride, polygon++) {
      if (isEntryOf(polygon)) {
        bits ??= new Int32Array(channels);
        for (let channel = 0; channel < channels; channel++)
          bits[channel] = words[at + (channel >> 5)] & (1 << channel) ? WHOLE_CHANNEL : 0;
        for (; isEntryOf(polygon); entry += ENTRY_WORDS) {
          const key = entries[entry + KEY];
          if (!(flagsOfKey(key) & excluded)) bits[channelOfKey(key)] |= entries[entry + BITS];
        }
        addRuns(arcs, bits, 0, channels * SUBCHANNELS, 1);
      } else {
        addRuns(arcs, words, at, channels, SUBCHANNELS);
      }
      starts[first + polygon + 1] = arcs.length;
    }
    return first + polygon;
  }

  arcsOf(polygon: number): number[] {
    const arcs: number[] = [];
    for (let i = this.starts[polygon]; i < this.starts[polygon + 1]; i++) arcs.push(this.arcs[i]);
    return arcs;
  }

  bitsOf(polygon: number): YawBits {
    return bitsOfArcs(this.arcsOf(polygon), this.arcYaws.total / SUBCHANNELS);
  }

  /** The entry of `arcs` that holds all yaws within `spread` of one, or -1. A yaw of NaN stands for any. */
  find(polygon: number, yaw: number, spread: number): number {
    const { starts, arcs, arcYaws } = this;
    for (let i = starts[polygon]; i < starts[polygon + 1]; i++)
      if (!(Math.abs(wrap(yaw - arcYaws.middleOf(arcs[i]))) > arcYaws.reachOf(arcs[i]) - spread)) return i;
    return -1;
  }

  isEmpty(polygon: number): boolean {
    return this.starts[polygon] === this.starts[polygon + 1];
  }

  isFull(polygon: number): boolean {
    return !this.isEmpty(polygon) && countOf(this.arcs[this.starts[polygon]]) === this.arcYaws.total;
  }

  isSameAs(other: YawSets, polygon: number): boolean {
    const end = this.starts[polygon + 1];
    const shift = other.starts[polygon] - this.starts[polygon];
    if (other.starts[polygon + 1] !== end + shift) return false;
    for (let i = this.starts[polygon]; i < end; i++) if (this.arcs[i] !== other.arcs[i + shift]) return false;
    return true;
  }
}

export function bitsOfArcs(arcs: readonly number[], channels: number): YawBits {
  const bits = new Int32Array(channels);
  for (const arc of arcs) {
    // Each step fills a word from `first` on, as far as the arc goes.
    for (let first = firstOf(arc), end = first + countOf(arc); first < end; first = (first | 31) + 1)
      bits[(first >> 5) % channels] |= (WHOLE_CHANNEL >>> Math.max(32 - (end - first), 0)) << first;
  }
  return bits;
}

export function arcsOfBits(bits: YawBits): number[] {
  const arcs = new IntegerList(0);
  addRuns(arcs, bits, 0, bits.length * SUBCHANNELS, 1);
  return [...arcs.values];
}

/** Adds an arc for each run of ones in a ring of `length` bits from `words[at]` on. A bit is `scale` subchannels. */
function addRuns(arcs: IntegerList, words: Int32Array, at: number, length: number, scale: number): void {
  const head = nextBit(words, at, length, 0, LACKED);
  const hasLast = words[at + ((length - 1) >> 5)] & (1 << (length - 1));
  const wrapped = head < length && hasLast ? head : 0;
  for (let first = nextBit(words, at, length, wrapped, HELD); first < length;) {
    const end = nextBit(words, at, length, first, LACKED);
    arcs.push(arcOf(scale * first, scale * (end - first + (end === length ? wrapped : 0))));
    first = nextBit(words, at, length, end, HELD);
  }
}

/** The first bit from one on that is `HELD` or `LACKED`, or else the length. */
function nextBit(words: Int32Array, at: number, length: number, from: number, kind: number): number {
  for (let word = from >> 5, mask = -1 << from; 32 * word < length; word++, mask = -1) {
    const bits = (words[at + word] ^ kind) & mask;
    if (bits) return Math.min(32 * word + 31 - Math.clz32(bits & -bits), length);
  }
  return length;
}
