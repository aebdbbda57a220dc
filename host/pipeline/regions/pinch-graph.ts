// The graph in which passages.ts looks for ways through one slab's pinch points.
//
// A node is a cell together with a channel. It is *whole* if the robot fits everywhere in the cell at that channel, and
// *partial* if it fits only in some patches. A move is a step to the next cell, or a turn to the next channel.
//
//     channel 2    W - W           W      W  whole node
//                  |   |           |      p  partial node
//     channel 1    W - W - p - p - W      -  step: two patches that face each other both hold the channel
//                  |                      |  turn: one patch holds both channels
//     channel 0    W
//                  cells along a doorway
//
// The graph holds only the refined cells and their neighbours. Edges are not listed: each cell has a channel set for
// each move, with the channels in which that move is possible.
import { EAST, NO_SPAN, NORTH, WEST } from '../../../engine/layout.ts';
import type { BuildConfig } from '../config.ts';
import { bitOf, type Heightfield, wordOf } from './heightfield.ts';
import { CELL_ENTRIES, COLUMN, type SlabCells, SPAN } from './slab-cells.ts';

/** The moves from a node: the four directions, then to the next and the previous channel. */
export const TURN_LEFT = 4;
const TURN_RIGHT = 5;
export const MOVES = 6;
export const NO_NODE = -1;

/** A cell's channel sets are numbered: one for each move, then its whole channels and its partial ones. */
export const WHOLE = MOVES;
export const PARTIAL = MOVES + 1;
const SETS = MOVES + 2;

/** What `#cellOf` holds for a span that is not in the graph: it is outside the slab, or far from any refined cell. */
const OUTSIDE_SLAB = -2;
const LEFT_OUT = -1;

/** A node's number is `cell << shift | channel`. */
export class PinchGraph {
  /** The channels of one period of the footprint. */
  readonly channels: number;
  readonly shift: number;
  /** Each cell's span. The refined cells come first. */
  readonly spans: number[] = [];
  refinedCount = 0;
  /** Patches along a side of a refined cell. */
  readonly refinement: number;
  /** Nodes at which a passage leaves the slab. The slab beyond picks the same ones on its side, so the two meet. */
  readonly exits: number[] = [];
  readonly #heightfield: Heightfield;
  readonly #isSymmetric: boolean;
  /** For each channel, where it is in the kernels' sets. */
  readonly #wordOf: Int32Array;
  readonly #bitOf: Int32Array;
  /** For each span, its cell, `OUTSIDE_SLAB` or `LEFT_OUT`. */
  readonly #cellOf: Int32Array;
  /** Each cell's column in the window. */
  readonly #columns: number[] = [];
  /** By cell and direction. */
  readonly #neighbours: number[] = [];
  /** By cell, set and word. */
  #sets = new Int32Array(0);

  constructor(heightfield: Heightfield, { period, settings }: BuildConfig) {
    this.#heightfield = heightfield;
    this.refinement = heightfield.refinement;
    this.channels = period;
    this.#isSymmetric = period < settings.channels;
    this.shift = 32 - Math.clz32(this.channels - 1);
    this.#wordOf = Int32Array.from({ length: this.channels }, (_, channel) => wordOf(channel));
    this.#bitOf = Int32Array.from({ length: this.channels }, (_, channel) => bitOf(channel));
    this.#cellOf = new Int32Array(heightfield.data.patchSlots.length).fill(OUTSIDE_SLAB);
  }

  /** Replaces the graph with that of another slab. */
  load(cells: SlabCells): void {
    const { patchSlots } = this.#heightfield.data;
    const cellOf = this.#cellOf;
    this.#clear(cells.length / CELL_ENTRIES);
    for (let at = 0; at < cells.length; at += CELL_ENTRIES) cellOf[cells[at + SPAN]] = LEFT_OUT;
    for (let at = 0; at < cells.length; at += CELL_ENTRIES) {
      if (patchSlots[cells[at + SPAN]]) this.#addCell(cells[at + SPAN], cells[at + COLUMN]);
    }
    this.refinedCount = this.spans.length;

    // Connecting a refined cell adds its neighbours to the end of the list, so this loop reaches them too.
    for (let cell = 0; cell < this.spans.length; cell++) {
      this.#setOwnChannels(cell);
      for (let direction = 0; direction < 4; direction++) this.#connect(cell, direction);
    }
    for (let at = 0; at < cells.length; at += CELL_ENTRIES) cellOf[cells[at + SPAN]] = OUTSIDE_SLAB;
  }

  /** Whether the node's channel is in one of its cell's sets. */
  is(set: number, node: number): boolean {
    const channel = this.#channelOf(node);
    const word = this.#sets[this.#setAt(node >> this.shift, set) + this.#wordOf[channel]];
    return (word & this.#bitOf[channel]) !== 0;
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
    const lastBeforeWrap = move === TURN_LEFT ? this.channels - 1 : 0;
    return this.#channelOf(node) === lastBeforeWrap ? 1 : 0;
  }

  /** The number of patches in which a partial node does not fit. */
  tightness(node: number): number {
    const heightfield = this.#heightfield;
    const channel = this.#channelOf(node);
    const { patchChannels } = heightfield.data;
    const first = heightfield.firstPatch(this.spans[node >> this.shift], this.#wordOf[channel]);
    const bit = 31 - Math.clz32(this.#bitOf[channel]);
    let count = heightfield.patches;
    for (let at = first; at < first + heightfield.patches; at++) count -= (patchChannels[at] >> bit) & 1;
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
    return this.spans[node >> this.shift] * this.#heightfield.words + this.#wordOf[this.#channelOf(node)];
  }

  #channelOf(node: number): number {
    return node & ((1 << this.shift) - 1);
  }

  /** Where one of a cell's sets begins in `#sets`. */
  #setAt(cell: number, set: number): number {
    return (cell * SETS + set) * this.#heightfield.words;
  }

  #clear(maxCells: number): void {
    this.spans.length = 0;
    this.exits.length = 0;
    this.#columns.length = 0;
    this.#neighbours.length = 0;
    const length = maxCells * SETS * this.#heightfield.words;
    if (this.#sets.length < length) this.#sets = new Int32Array(2 * length);
  }

  /** Adds a span, unless it is outside the slab or in the graph already. */
  #addCell(span: number, column: number): void {
    if (this.#cellOf[span] !== LEFT_OUT) return;
    this.#cellOf[span] = this.spans.length;
    this.spans.push(span);
    this.#columns.push(column);
  }

  /** Fills the sets that depend on the cell alone. */
  #setOwnChannels(cell: number): void {
    const heightfield = this.#heightfield;
    const span = this.spans[cell];
    const patches = cell < this.refinedCount ? heightfield.patches : 0;
    for (let word = 0; word < heightfield.words; word++) {
      let inSomePatch = 0;
      for (let patch = 0; patch < patches; patch++) inSomePatch |= heightfield.patch(span, word, patch);
      const whole = heightfield.whole(span, word);
      const turning = this.#turning(span, word);
      this.#sets[this.#setAt(cell, TURN_LEFT) + word] = turning;
      this.#sets[this.#setAt(cell, TURN_RIGHT) + word] = turning << 1;
      this.#sets[this.#setAt(cell, WHOLE) + word] = whole;
      this.#sets[this.#setAt(cell, PARTIAL) + word] = inSomePatch & ~whole;
    }
  }

  /** Finds a cell's neighbour in a direction, and the channels in which the robot can step there. */
  #connect(cell: number, direction: number): void {
    const heightfield = this.#heightfield;
    const span = this.spans[cell];
    const column = this.#columns[cell];
    const isRefined = cell < this.refinedCount;
    const other = heightfield.neighbour(span, column, direction);
    if (isRefined) this.#addCell(other, column + heightfield.stride(direction));
    const otherCell = this.#cellOf[other];
    this.#neighbours.push(otherCell);

    const leavesSlab = isRefined && otherCell === OUTSIDE_SLAB && other !== NO_SPAN;
    const canStep = leavesSlab || otherCell >= 0;
    const at = this.#setAt(cell, direction);
    for (let word = 0; word < heightfield.words; word++) {
      this.#sets[at + word] = canStep ? this.#crossing(span, other, direction, word) : 0;
    }
    if (leavesSlab) this.#addExits(cell, other, direction);
  }

  /**
   * Adds the exits from a cell to `other`, a span in another slab. The channels that cross the edge form runs, within
   * which the robot can turn on both sides. A run that has no channel whole on both sides gets an exit at its middle.
   */
  #addExits(cell: number, other: number, direction: number): void {
    const heightfield = this.#heightfield;
    const span = this.spans[cell];
    const period = this.channels;
    const crossing: number[] = [];
    const whole: number[] = [];
    const joinedToNext: number[] = [];
    for (let word = 0; word < heightfield.words; word++) {
      const crosses = this.#sets[this.#setAt(cell, direction) + word];
      crossing.push(crosses);
      whole.push(heightfield.whole(span, word) & heightfield.whole(other, word));
      joinedToNext.push(this.#turning(span, word) & this.#turning(other, word) & crosses & (crosses >>> 1));
    }
    if (crossing.every((channels, word) => channels === whole[word])) return;
    const has = (set: number[], channel: number) =>
      (set[this.#wordOf[channel % period]] & this.#bitOf[channel % period]) !== 0;

    // Channels form a circle, so start at one where a run begins.
    let start = 0;
    while (start < period && has(joinedToNext, start + period - 1)) start++;
    const end = start + period;
    let first = start;
    while (first < end) {
      let last = first;
      let needsExit = has(crossing, first) && !has(whole, first);
      while (last < end - 1 && has(joinedToNext, last)) {
        last++;
        if (has(whole, last)) needsExit = false;
      }
      const middle = ((first + last) >> 1) % period;
      if (needsExit) this.exits.push((cell << this.shift) | middle);
      first = last + 1;
    }
  }

  /** The channels that fit in two patches which face each other across the edge. */
  #crossing(span: number, other: number, direction: number, word: number): number {
    const heightfield = this.#heightfield;
    const { refinement } = heightfield;
    const isAlongX = direction === EAST || direction === WEST;
    // Patches are numbered row by row. These are the first patch on each side of the edge, and the stride along it.
    const stride = isAlongX ? refinement : 1;
    const farSide = (isAlongX ? 1 : refinement) * (refinement - 1);
    const here = direction === EAST || direction === NORTH ? farSide : 0;
    const there = farSide - here;
    let channels = 0;
    for (let i = 0; i < refinement; i++) {
      channels |= heightfield.patch(span, word, here + i * stride) & heightfield.patch(other, word, there + i * stride);
    }
    return channels;
  }

  /** The channels that fit in one patch together with the next channel. */
  #turning(span: number, word: number): number {
    const heightfield = this.#heightfield;
    let channels = 0;
    const patches = heightfield.data.patchSlots[span] ? heightfield.patches : 1;
    for (let patch = 0; patch < patches; patch++) {
      const fit = heightfield.patch(span, word, patch);
      channels |= fit & (fit >>> 1);
    }
    return channels;
  }
}
