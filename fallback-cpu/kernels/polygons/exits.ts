// Chooses where passages leave a slab. The slab beyond runs the same rule on the same cells, so it picks the same places,
// and the two halves of a passage meet.
//
// The channels in which the robot can cross the edge of a cell form *runs*, within which it can turn on both sides. A
// run needs no exit if one of its channels is whole on both sides. Nor does it if the robot can step aside, on both
// sides, to a crossing that has more room. Any other run gets an exit in its roomiest channel.
//
//     this slab   p - p - p      p
//     ------------:---X---:------X----      X  exit
//     the next    p - p - p      p
import { NO_SPAN } from '../../../engine/layout';
import { Arena } from '../common/arena';
import { bitOf, wordOf } from '../common/channels';
import { List } from '../common/containers';
import { Words } from '../common/words';
import { OUTSIDE_SLAB, PinchGraph, TURN_LEFT, WHOLE } from './pinch-graph';

/** Each exit is two entries: a node, and the direction in which it leaves. */
export function findExits(arena: Arena, graph: PinchGraph): List {
  const exits = List.make(arena, 2 * 4 * graph.refinedCount * graph.channels);
  const edge = Edge.make(arena, graph);
  for (let cell = 0; cell < graph.refinedCount; cell++) {
    for (let direction = 0; direction < 4; direction++) if (edge.load(cell, direction)) edge.addExits(exits);
  }
  return exits;
}

/** The edge between a cell of the graph and a span of another slab. */
@unmanaged
@final
class Edge {
  graph: PinchGraph;
  cell: i32;
  direction: i32;
  here: i32;
  there: i32;
  /** Channel sets: those that cross in patches, those that cross whole, and those in one run with the next channel. */
  partial: Words;
  whole: Words;
  joinedToNext: Words;

  static make(arena: Arena, graph: PinchGraph): Edge {
    const edge = arena.make<Edge>();
    edge.graph = graph;
    edge.partial = arena.words(graph.words);
    edge.whole = arena.words(graph.words);
    edge.joinedToNext = arena.words(graph.words);
    return edge;
  }

  /** Returns whether there is such an edge, and some channel crosses it only in patches. */
  load(cell: i32, direction: i32): bool {
    const graph = this.graph;
    const fits = graph.fits;
    if (graph.neighbours[4 * cell + direction] !== OUTSIDE_SLAB) return false;
    this.cell = cell;
    this.direction = direction;
    this.here = graph.spans[cell];
    this.there = graph.heightfield.neighbour(this.here, graph.columns[cell], direction);
    let anyPartial = 0;
    for (let word = 0; word < graph.words; word++) {
      const sets = graph.setsAt(cell, word);
      const crossing = sets[direction];
      const turning = sets[TURN_LEFT] & fits.turning(this.there, word);
      this.whole[word] = sets[WHOLE] & fits.whole(this.there, word);
      this.partial[word] = crossing & ~this.whole[word];
      this.joinedToNext[word] = turning & crossing & (crossing >>> 1);
      anyPartial |= this.partial[word];
    }
    return anyPartial !== 0;
  }

  addExits(exits: List): void {
    // Channels form a circle, so start at one where a run begins.
    const period = this.graph.channels;
    let start = 0;
    while (start < period && has(this.joinedToNext, (start + period - 1) % period)) start++;
    for (let first = start, end = start + 1; first < start + period; first = end++) {
      while (end < start + period && has(this.joinedToNext, (end - 1) % period)) end++;
      if (has(this.partial, first % period)) this.addExitOfRun(first, end, exits);
    }
  }

  private addExitOfRun(first: i32, end: i32, exits: List): void {
    const period = this.graph.channels;
    let best = 0;
    let mostRoom = 0;
    for (let i = first; i < end; i++) {
      if (has(this.whole, i % period)) return;
      const room = this.roomAt(this.here, this.there, i % period);
      if (room <= mostRoom) continue;
      best = i % period;
      mostRoom = room;
    }
    // Of two crossings with the same room, the one to the east or north counts as roomier.
    const aside = 1 - (this.direction & 1);
    for (let i = first; i < end; i++) {
      if (this.roomBeside(aside, i % period) >= mostRoom || this.roomBeside(aside + 2, i % period) > mostRoom) return;
    }
    exits.push((this.cell << this.graph.shift) | best);
    exits.push(this.direction);
  }

  private roomAt(here: i32, there: i32, channel: i32): i32 {
    const fits = this.graph.fits;
    return fits.roomIn(here, channel) + fits.roomIn(there, channel);
  }

  /** The room in the next crossing between the same two slabs, or 0 if the robot cannot step to it on both sides. */
  private roomBeside(aside: i32, channel: i32): i32 {
    const graph = this.graph;
    const heightfield = graph.heightfield;
    const next = graph.neighbours[4 * this.cell + aside];
    if (next < 0 || !(graph.setsAt(this.cell, wordOf(channel))[aside] & bitOf(channel))) return 0;
    const here = graph.spans[next];
    const columnThere = graph.columns[this.cell] + heightfield.stride(this.direction);
    const there = heightfield.neighbour(this.there, columnThere, aside);
    const isAcross = there !== NO_SPAN && there === heightfield.neighbour(here, graph.columns[next], this.direction);
    if (!isAcross || heightfield.slabOf(there) !== heightfield.slabOf(this.there)) return 0;

    const fits = graph.fits;
    const steps = fits.crossing(this.there, there, aside, wordOf(channel));
    const crossing = fits.crossing(here, there, this.direction, wordOf(channel));
    if (!(steps & crossing & bitOf(channel))) return 0;
    const areOnePiece = this.areOnePiece(here, there, channel) && this.areOnePiece(this.here, this.there, channel);
    return areOnePiece ? this.roomAt(here, there, channel) : 0;
  }

  /** If not, the step aside may begin in another piece of a split channel than the one that the robot is in. */
  private areOnePiece(here: i32, there: i32, channel: i32): bool {
    const fits = this.graph.fits;
    if (!fits.isSplit(here, channel) && !fits.isSplit(there, channel)) return true;
    return fits.isOnePiece(here, channel, fits.finestLevel) && fits.isOnePiece(there, channel, fits.finestLevel);
  }
}

function has(set: Words, channel: i32): bool {
  return (set[wordOf(channel)] & bitOf(channel)) !== 0;
}
