import { EAST, NO_SPAN, NORTH, WEST } from '../../engine/layout.ts';
import type { Recipe } from './recipe.ts';
import { bitOf, type Terrain, wordOf } from './terrain.ts';

/** The moves from a node: the four directions, then to the next and the previous channel. */
export const TURN_LEFT = 4;
const TURN_RIGHT = 5;
export const MOVES = 6;
export const NO_NODE = -1;

/** A cell has a set of channels for each move, in which some patch allows it, and these. */
export const WHOLE = MOVES;
export const PARTIAL = MOVES + 1;
const SETS = MOVES + 2;

const [ELSEWHERE, LEFT_OUT] = [-2, -1];

/** The refined cells of one slab and the cells beside them. A node is a cell and a channel: `cell << shift | channel`. */
export class PinchGraph {
  /** Those of one period. */
  readonly channels: number;
  readonly shift: number;
  /** Each cell's span. The refined cells come first. */
  readonly spans: number[] = [];
  refined = 0;
  /** Nodes at which a passage leaves the slab. The slab beyond picks the same ones on its side, so the two meet. */
  readonly exits: number[] = [];
  readonly #terrain: Terrain;
  readonly #isSymmetric: boolean;
  /** For each channel, where it is in the kernels' sets. */
  readonly #wordOf: Int32Array;
  readonly #bitOf: Int32Array;
  /** For each span, its cell, or that it has none. */
  readonly #cellOf: Int32Array;
  /** By cell and direction. */
  readonly #neighbours: number[] = [];
  /** By cell, set and word. */
  #sets = new Int32Array(0);

  constructor(terrain: Terrain, { period, settings }: Recipe) {
    this.#terrain = terrain;
    this.channels = period;
    this.#isSymmetric = period < settings.channels;
    this.shift = 32 - Math.clz32(this.channels - 1);
    this.#wordOf = Int32Array.from({ length: this.channels }, (_, channel) => wordOf(channel));
    this.#bitOf = Int32Array.from({ length: this.channels }, (_, channel) => bitOf(channel));
    this.#cellOf = new Int32Array(terrain.field.detailOf.length).fill(ELSEWHERE);
  }

  /** Takes on a slab, given as the span, column and place of each of its cells. */
  load(cells: number[]): void {
    const terrain = this.#terrain;
    const cellOf = this.#cellOf;
    const { spans } = this;
    const columns: number[] = [];
    const enter = (span: number, column: number) => {
      if (cellOf[span] !== LEFT_OUT) return;
      cellOf[span] = spans.push(span) - 1;
      columns.push(column);
    };
    spans.length = this.exits.length = this.#neighbours.length = 0;
    for (let i = 0; i < cells.length; i += 3) cellOf[cells[i]] = LEFT_OUT;
    for (let i = 0; i < cells.length; i += 3) if (terrain.field.detailOf[cells[i]]) enter(cells[i], cells[i + 1]);
    this.refined = spans.length;
    const length = (cells.length / 3) * SETS * terrain.words;
    if (this.#sets.length < length) this.#sets = new Int32Array(2 * length);

    for (let cell = 0; cell < spans.length; cell++) {
      this.#describe(cell);
      for (let direction = 0; direction < 4; direction++) {
        const other = terrain.neighbour(spans[cell], columns[cell], direction);
        if (cell < this.refined) enter(other, columns[cell] + terrain.stride(direction));
        this.#neighbours.push(cellOf[other]);
        const isExit = cell < this.refined && cellOf[other] === ELSEWHERE && other !== NO_SPAN;
        for (let word = 0; word < terrain.words; word++) {
          const crossing = isExit || cellOf[other] >= 0 ? this.#crossing(spans[cell], other, direction, word) : 0;
          this.#sets[(cell * SETS + direction) * terrain.words + word] = crossing;
        }
        if (isExit) this.#addExits(cell, other, direction);
      }
    }
    for (let i = 0; i < cells.length; i += 3) cellOf[cells[i]] = ELSEWHERE;
  }

  /** Whether the node's channel is in one of its cell's sets. */
  is(set: number, node: number): boolean {
    const channel = this.#channelOf(node);
    return (
      (this.#sets[((node >> this.shift) * SETS + set) * this.#terrain.words + this.#wordOf[channel]] &
        this.#bitOf[channel]) !==
      0
    );
  }

  /** The node that a move leads to, or `NO_NODE`. */
  after(node: number, move: number): number {
    if (!this.is(move, node)) return NO_NODE;
    const channel = this.#channelOf(node);
    if (move === TURN_LEFT) return channel === this.channels - 1 ? node - channel : node + 1;
    if (move === TURN_RIGHT) return channel === 0 ? node + this.channels - 1 : node - 1;
    const cell = this.#neighbours[4 * (node >> this.shift) + move];
    return cell < 0 ? NO_NODE : (cell << this.shift) | channel;
  }

  /** 1 if the move turns from one period of a symmetric footprint into the next, else 0. */
  passesPeriod(node: number, move: number): number {
    if (move < TURN_LEFT || !this.#isSymmetric) return 0;
    return +(this.#channelOf(node) === (move === TURN_LEFT ? this.channels - 1 : 0));
  }

  /** In how many patches a partial node does not fit. */
  tightness(node: number): number {
    const terrain = this.#terrain;
    const channel = this.#channelOf(node);
    const { details } = terrain.field;
    const first = terrain.firstPatch(this.spans[node >> this.shift], this.#wordOf[channel]);
    const shift = 31 - Math.clz32(this.#bitOf[channel]);
    let count = terrain.patches;
    for (let at = first; at < first + terrain.patches; at++) count -= (details[at] >> shift) & 1;
    return count;
  }

  /** Adds the node to an array of channel sets by span and word. */
  addTo(sets: Int32Array, node: number): void {
    sets[this.#wordAt(node)] |= this.#bitOf[this.#channelOf(node)];
  }

  isIn(sets: Int32Array, node: number): boolean {
    return (sets[this.#wordAt(node)] & this.#bitOf[this.#channelOf(node)]) !== 0;
  }

  #wordAt(node: number): number {
    return this.spans[node >> this.shift] * this.#terrain.words + this.#wordOf[this.#channelOf(node)];
  }

  #channelOf(node: number): number {
    return node & ((1 << this.shift) - 1);
  }

  #describe(cell: number): void {
    const terrain = this.#terrain;
    const span = this.spans[cell];
    for (let word = 0, { words } = terrain; word < words; word++) {
      const at = cell * SETS * words + word;
      let any = 0;
      for (let patch = 0; cell < this.refined && patch < terrain.patches; patch++)
        any |= terrain.patch(span, word, patch);
      const turning = this.#turning(span, word);
      this.#sets[at + TURN_LEFT * words] = turning;
      this.#sets[at + TURN_RIGHT * words] = turning << 1;
      this.#sets[at + WHOLE * words] = terrain.whole(span, word);
      this.#sets[at + PARTIAL * words] = any & ~terrain.whole(span, word);
    }
  }

  /** Adds the middle of each run of channels that crosses to `other` in patches only. */
  #addExits(cell: number, other: number, direction: number): void {
    const terrain = this.#terrain;
    const span = this.spans[cell];
    const period = this.channels;
    const [crossing, whole, turning] = [[], [], []] as number[][];
    for (let word = 0; word < terrain.words; word++) {
      crossing.push(this.#sets[(cell * SETS + direction) * terrain.words + word]);
      whole.push(terrain.whole(span, word) & terrain.whole(other, word));
      turning.push(this.#turning(span, word) & this.#turning(other, word) & crossing[word] & (crossing[word] >>> 1));
    }
    if (crossing.every((channels, word) => channels === whole[word])) return;
    const has = (set: number[], channel: number) =>
      (set[this.#wordOf[channel % period]] & this.#bitOf[channel % period]) !== 0;

    let start = 0;
    while (start < period && has(turning, start + period - 1)) start++;
    for (let first = start, last = start; first < start + period; first = ++last) {
      let isCovered = !has(crossing, first) || has(whole, first);
      while (last < start + period - 1 && has(turning, last)) isCovered = has(whole, ++last) || isCovered;
      if (!isCovered) this.exits.push((cell << this.shift) | (((first + last) >> 1) % period));
    }
  }

  /** The channels that fit in two patches which face each other across the edge. */
  #crossing(span: number, other: number, direction: number, word: number): number {
    const terrain = this.#terrain;
    const { refinement } = terrain;
    const isAlongX = direction === EAST || direction === WEST;
    const along = isAlongX ? refinement : 1;
    const far = (isAlongX ? 1 : refinement) * (refinement - 1);
    const here = direction === EAST || direction === NORTH ? far : 0;
    let channels = 0;
    for (let i = 0; i < refinement; i++) {
      channels |= terrain.patch(span, word, here + i * along) & terrain.patch(other, word, far - here + i * along);
    }
    return channels;
  }

  /** The channels that fit in one patch together with the next channel. */
  #turning(span: number, word: number): number {
    const terrain = this.#terrain;
    let channels = 0;
    for (let patch = terrain.field.detailOf[span] ? terrain.patches - 1 : 0; patch >= 0; patch--) {
      const fit = terrain.patch(span, word, patch);
      channels |= fit & (fit >>> 1);
    }
    return channels;
  }
}
