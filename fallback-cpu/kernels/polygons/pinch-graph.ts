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
import { NO_SPAN, OWN_CHANNELS, WORD_CHANNELS } from '../../../engine/layout';
import { Arena } from '../common/arena';
import { bitOf, wordOf } from '../common/channels';
import { List } from '../common/containers';
import { Words } from '../common/words';
import { COARSE, FINE, Fits } from './fits';
import { Heightfield } from './heightfield';
import { CELL_ENTRIES, COLUMN, SPAN } from './slab-cells';

/** The moves from a node: the four directions, then to the next and the previous channel. */
export const TURN_LEFT = 4;
const TURN_RIGHT = 5;
export const MOVES = 6;
export const NO_MOVE = MOVES;
export const NO_NODE = -1;

/** A cell's channel sets are numbered: one for each move, then its whole channels and its partial ones. */
export const WHOLE = MOVES;
export const PARTIAL = MOVES + 1;
const SETS = MOVES + 2;

/** What `cellOf` holds for a span that is not in the graph: it is outside the slab, or far from any refined cell. */
export const OUTSIDE_SLAB = -1;
const LEFT_OUT = -2;

/** A node's number is `cell << shift | channel`. */
@unmanaged
@final
export class PinchGraph {
  heightfield: Heightfield;
  fits: Fits;
  /** The channels of one period of the footprint, and whether that is less than a full turn. */
  channels: i32;
  isSymmetric: bool;
  shift: i32;
  words: i32;
  /** For each span, its cell, `OUTSIDE_SLAB` or `LEFT_OUT`. */
  cellOf: Words;
  /** Each cell's span, and its column in the window. The refined cells come first. */
  spans: List;
  columns: Words;
  refinedCount: i32;
  /** By cell and direction. */
  neighbours: Words;
  /** By cell, word and set. */
  sets: Words;

  static make(arena: Arena, heightfield: Heightfield, spanCount: i32): PinchGraph {
    const period = heightfield.params.period;
    const graph = arena.make<PinchGraph>();
    graph.heightfield = heightfield;
    graph.channels = period;
    graph.isSymmetric = period < heightfield.params.channelCount;
    graph.shift = 32 - clz(period - 1);
    graph.words = heightfield.params.words;
    graph.cellOf = arena.filled(spanCount, <u8>OUTSIDE_SLAB);
    return graph;
  }

  /** Makes this the graph of a slab's cells, if any of them is refined. Returns whether one is. */
  load(arena: Arena, fits: Fits, cells: List): bool {
    const patchSlots = fits.patchSlots;
    let refinedCount = 0;
    for (let at = 0; at < cells.length; at += CELL_ENTRIES) refinedCount += i32(patchSlots[cells[at + SPAN]] !== 0);
    if (!refinedCount) return false;

    const mostCells = 5 * refinedCount;
    this.fits = fits;
    this.refinedCount = refinedCount;
    this.spans = List.make(arena, mostCells);
    this.columns = arena.words(mostCells);
    this.neighbours = arena.words(4 * mostCells);
    this.sets = arena.words(mostCells * this.words * SETS);
    for (let at = 0; at < cells.length; at += CELL_ENTRIES) {
      this.cellOf[cells[at + SPAN]] = LEFT_OUT;
      if (patchSlots[cells[at + SPAN]]) this.addCell(cells[at + SPAN], cells[at + COLUMN]);
    }

    // Connecting a refined cell adds its neighbours to the end of the list, so this loop reaches them too.
    for (let cell = 0; cell < this.spans.length; cell++) {
      this.setOwnChannels(cell);
      for (let direction = 0; direction < 4; direction++) this.connect(cell, direction);
    }
    for (let at = 0; at < cells.length; at += CELL_ENTRIES) this.cellOf[cells[at + SPAN]] = OUTSIDE_SLAB;
    return true;
  }

  @inline channelOf(node: i32): i32 {
    return node & ((1 << this.shift) - 1);
  }

  @inline spanOf(node: i32): i32 {
    return this.spans[node >> this.shift];
  }

  /** Whether the node's channel is in one of its cell's sets. */
  @inline is(set: i32, node: i32): bool {
    const channel = this.channelOf(node);
    return (this.setsAt(node >> this.shift, wordOf(channel))[set] & bitOf(channel)) !== 0;
  }

  /** The first node from `node` on that is in a set of its cell, or else one beyond `last`, the cell's last. */
  @inline nextIn(set: i32, node: i32, last: i32): i32 {
    while (node <= last) {
      const channel = this.channelOf(node);
      const ahead = (this.setsAt(node >> this.shift, wordOf(channel))[set] & OWN_CHANNELS) >>> ctz(bitOf(channel));
      if (ahead) return node + ctz(ahead);
      node += WORD_CHANNELS * (wordOf(channel) + 1) - channel;
    }
    return node;
  }

  /** A bit for each move that is possible from the node. */
  @inline movesFrom(node: i32): i32 {
    const channel = this.channelOf(node);
    const sets = this.setsAt(node >> this.shift, wordOf(channel));
    const toSign = clz(bitOf(channel));
    const inSets =
      i32x4.bitmask(i32x4.shl(sets.four(0), toSign)) | (i32x4.bitmask(i32x4.shl(sets.four(4), toSign)) << 4);
    return inSets & ((1 << MOVES) - 1);
  }

  /** The node that a possible move leads to, or `NO_NODE` if that is in another slab. */
  @inline after(node: i32, move: i32): i32 {
    const channel = this.channelOf(node);
    if (move === NO_MOVE) return NO_NODE;
    if (move === TURN_LEFT) return channel === this.channels - 1 ? node - channel : node + 1;
    if (move === TURN_RIGHT) return channel === 0 ? node + this.channels - 1 : node - 1;
    const cell = this.neighbours[4 * (node >> this.shift) + move];
    return cell < 0 ? NO_NODE : (cell << this.shift) | channel;
  }

  /** 1 if the move turns from one period of a symmetric footprint into the next, else 0. */
  @inline passesPeriod(node: i32, move: i32): i32 {
    const lastBeforeWrap = move === TURN_LEFT ? this.channels - 1 : 0;
    return i32(move >= TURN_LEFT) & i32(this.isSymmetric) & i32(this.channelOf(node) === lastBeforeWrap);
  }

  /** The coarsest level at which a possible move can be made, from anywhere in the node to anywhere in the next. */
  levelOf(node: i32, move: i32): i32 {
    if (move === NO_MOVE) return COARSE;
    const fits = this.fits;
    const span = this.spanOf(node);
    const channel = this.channelOf(node);
    const isTurn = move >= TURN_LEFT;
    const other = isTurn ? span : this.heightfield.neighbour(span, this.columns[node >> this.shift], move);
    const next = isTurn ? this.channelOf(this.after(node, move)) : channel;
    const finest = fits.isSplit(span, channel) || fits.isSplit(other, next) ? fits.finestLevel : FINE;
    for (let level = COARSE; level < finest; level++) {
      const isPossible = isTurn
        ? fits.canTurn(span, move === TURN_LEFT ? channel : next, level)
        : fits.canStep(span, other, move, channel, level);
      if (isPossible && fits.isOnePiece(span, channel, level) && fits.isOnePiece(other, next, level)) return level;
    }
    return finest;
  }

  @inline setsAt(cell: i32, word: i32): Words {
    return this.sets.from((cell * this.words + word) * SETS);
  }

  /** Adds a span, unless it is outside the slab or in the graph already. */
  private addCell(span: i32, column: i32): void {
    if (this.cellOf[span] !== LEFT_OUT) return;
    this.cellOf[span] = this.spans.length;
    this.columns[this.spans.length] = column;
    this.spans.push(span);
  }

  /** Fills the sets that depend on the cell alone. */
  private setOwnChannels(cell: i32): void {
    const fits = this.fits;
    const span = this.spans[cell];
    for (let word = 0; word < this.words; word++) {
      const sets = this.setsAt(cell, word);
      sets[TURN_LEFT] = fits.turning(span, word);
      sets[TURN_RIGHT] = sets[TURN_LEFT] << 1;
      sets[WHOLE] = fits.whole(span, word);
      sets[PARTIAL] = fits.fittingWith(span, word, 0) & ~sets[WHOLE];
    }
  }

  /** Finds a cell's neighbour in a direction, and the channels in which the robot can step there. */
  private connect(cell: i32, direction: i32): void {
    const span = this.spans[cell];
    const column = this.columns[cell];
    const isRefined = cell < this.refinedCount;
    const other = this.heightfield.neighbour(span, column, direction);
    if (isRefined) this.addCell(other, column + this.heightfield.stride(direction));
    const otherCell = this.cellOf[other];
    this.neighbours[4 * cell + direction] = otherCell;

    const leavesSlab = isRefined && otherCell === OUTSIDE_SLAB && other !== NO_SPAN;
    const canStep = leavesSlab || otherCell >= 0;
    for (let word = 0; word < this.words; word++)
      this.setsAt(cell, word)[direction] = canStep ? this.fits.crossing(span, other, direction, word) : 0;
  }
}
