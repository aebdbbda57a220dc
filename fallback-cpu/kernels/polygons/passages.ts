// Chooses which of a slab's patches to keep.
//
// A pinch point is a place, such as a narrow door, where the robot fits only in a part of a cell. The kernels cut the
// cells there into patches. Patches make many polygons, and most of them only sharpen a corner, so a slab keeps only
// its passages: the ways through patches that lead somewhere.
//
//     W W W . # # # # W W      W  whole cells
//     W W W o o o o o W W      o  patches that are kept, because they join two areas of whole cells
//     W W W . # # # # W W      .  patches that are dropped
//                              #  wall
//
// A terminal is an area of whole nodes, or an exit to the next slab. A search spreads from all terminals at once
// (passage-forest.ts). Where two of its trees meet, there is a way between their terminals. As in Kruskal's
// algorithm, these ways are taken cheapest first, and one is kept if it joins terminals that were still apart.
//
// Each node of a way is kept at the coarsest level of detail (fits.ts) at which its two moves can be made. A car
// cannot follow the sidesteps and turns of such a way, so its ways between terminals are kept at the finest level.
import { EAST, NORTH, SOUTH, WEST } from '../../../engine/layout';
import { Arena } from '../common/arena';
import { cellsAlong } from '../common/channels';
import { Words } from '../common/words';
import { findExits } from './exits';
import { COARSE, FINE } from './fits';
import { MOVE_BITS, MOVE_SHIFT, PassageForest } from './passage-forest';
import { MOVES, NO_NODE, PARTIAL, PinchGraph, TURN_LEFT } from './pinch-graph';

/** A dead end is kept when it is this many cells deep, or twice as many if it needs a finer level. */
const DEAD_END_CELLS = 4;
/** A way's channel is kept for this many cells along its heading, so that the robot can drive up to it in a straight line. */
const RUN_UP_STEPS = 4;

/**
 * Marks in the graph's fits the channels whose patches the slab needs: those on and beside the ways that join its
 * terminals, and those that lead into deep dead ends.
 */
export function selectPassages(arena: Arena, graph: PinchGraph, isCar: bool): void {
  const coarsest = isCar ? graph.fits.finestLevel : COARSE;
  const exits = findExits(arena, graph);
  const forest = PassageForest.grow(arena, graph, exits);
  const ways = Ways.make(arena, forest);

  while (forest.meetings.length) {
    const meeting = forest.meetings.pop();
    const node = meeting >> MOVE_SHIFT;
    const move = meeting & MOVE_BITS;
    if (!forest.join(node, move)) continue;
    const other = graph.after(node, move);
    const level = graph.levelOf(node, move);
    ways.keep(node, level, coarsest);
    ways.keep(other, level, coarsest);
  }
  for (let i = 0; i < exits.length; i += 2) {
    // A way may enter and leave the slab in one node, which is then the exit of two directions.
    const isWay = graph.is(PARTIAL, exits[i]) && forest.movesBack[exits[i]] !== exits[i + 1];
    if (isWay) ways.keep(exits[i], graph.levelOf(exits[i], exits[i + 1]), coarsest);
  }
  // The tip of a dead end needs the finest level, so each level after the fine one adds only what reaches far beyond the last.
  for (let finest = FINE; finest <= graph.fits.finestLevel; finest++) {
    for (let i = forest.reached.length - 1; i >= 0; i--) {
      const end = forest.reached[i];
      const depth = ways.depthOf(end);
      if (depth < DEAD_END_CELLS) continue;
      const level = ways.finestOn(end);
      if (level <= finest && depth >= DEAD_END_CELLS * (level === COARSE ? 1 : 2)) ways.keep(end, COARSE, COARSE);
    }
  }
}

/** The ways that lead from partial nodes back to their terminals. */
@unmanaged
@final
class Ways {
  graph: PinchGraph;
  forest: PassageForest;
  /** For each node, 0, or 1 + the level at which a way through it has been kept. */
  wayLevels: Words;
  /** For each node, 0, or 1 + the level that its way needs. */
  levels: Words;

  static make(arena: Arena, forest: PassageForest): Ways {
    const ways = arena.make<Ways>();
    ways.forest = forest;
    ways.graph = forest.graph;
    ways.wayLevels = arena.filled(forest.graph.refinedCount << forest.graph.shift, 0);
    ways.levels = arena.filled(forest.graph.refinedCount << forest.graph.shift, 0);
    return ways;
  }

  /** Keeps the way from a node, which the robot enters by a move at some level, and none of it at a level below `coarsest`. */
  keep(end: i32, level: i32, coarsest: i32): void {
    for (let node = end; this.isPartial(node); node = this.forest.parentOf(node)) {
      const wasKept = this.wayLevels[node] !== 0;
      const onward = max(coarsest, this.graph.levelOf(node, this.forest.movesBack[node]));
      if (this.wayLevels[node] <= max(level, onward)) this.keepAround(node, max(level, onward));
      if (coarsest > COARSE) this.keepSteering(node, coarsest);
      if (wasKept) return;
      level = onward;
    }
  }

  /** The finest level that any move needs on the way from a node. */
  finestOn(node: i32): i32 {
    if (!this.isPartial(node)) return COARSE;
    if (!this.levels[node]) {
      const own = this.graph.levelOf(node, this.forest.movesBack[node]);
      this.levels[node] = 1 + max(own, this.finestOn(this.forest.parentOf(node)));
    }
    return this.levels[node] - 1;
  }

  /** How many cells lie between a node and its terminal, or the first kept node on the way there. The ground goes on beyond an exit. */
  depthOf(end: i32): i32 {
    let cells = 0;
    for (let node = end; this.isPartial(node) && this.keptLevel(node) < COARSE; node = this.forest.parentOf(node)) {
      const isExit = this.forest.parentOf(node) === NO_NODE;
      if (this.forest.movesBack[node] < TURN_LEFT) cells += isExit ? DEAD_END_CELLS / 2 : 1;
    }
    return cells;
  }

  /** Keeps a node of a way, the cells beside it, a channel on each side, and its run-ups. Fine patches are only for the first two. */
  private keepAround(node: i32, level: i32): void {
    const graph = this.graph;
    const params = graph.heightfield.params;
    const further = level === FINE ? COARSE : level;
    this.wayLevels[node] = 1 + level;
    this.keepNode(node, level);
    for (let move = 0; move < MOVES; move++) this.keepAfter(node, move, move < TURN_LEFT ? level : further);
    for (let channel = graph.channelOf(node); channel < params.channelCount; channel += params.period) {
      const x = cellsAlong(params, channel, 0);
      const y = cellsAlong(params, channel, 12);
      this.keepRunUp(node, x, y, further);
      if (!graph.isSymmetric) this.keepRunUp(node, -x, -y, further);
    }
  }

  /** A car's line may clip any of the eight cells around a node, and may be a channel off. */
  private keepSteering(node: i32, level: i32): void {
    const graph = this.graph;
    for (let direction = 0; direction < TURN_LEFT; direction++) {
      const beside = graph.neighbours[4 * (node >> graph.shift) + direction];
      if (beside < 0) continue;
      this.keepChannelsAbout(beside, graph.channelOf(node), level);
      this.keepChannelsAbout(graph.neighbours[4 * beside + ((direction + 1) & 3)], graph.channelOf(node), level);
      this.keepChannelsAbout(graph.neighbours[4 * beside + ((direction + 3) & 3)], graph.channelOf(node), level);
    }
  }

  private keepChannelsAbout(cell: i32, channel: i32, level: i32): void {
    const graph = this.graph;
    for (let turn = -1; turn <= 1 && cell >= 0; turn++) {
      const node = (cell << graph.shift) | ((channel + turn + graph.channels) % graph.channels);
      if (this.isPartial(node)) this.keepNode(node, level);
    }
  }

  /** Goes on from a node in a direction, as nearly as the level allows, until it comes to a whole node. */
  private keepRunUp(node: i32, x: i32, y: i32, level: i32): void {
    const alongX = x < 0 ? WEST : EAST;
    const alongY = y < 0 ? SOUTH : NORTH;
    // How far it has strayed toward the x axis.
    for (let steps = 0, aside = 0; steps < RUN_UP_STEPS; steps++) {
      let move = abs(aside + abs(y)) <= abs(aside - abs(x)) ? alongX : alongY;
      if (!this.keepAfter(node, move, level)) {
        move = alongX + alongY - move;
        if (!(move === alongX ? x : y) || !this.keepAfter(node, move, level)) return;
      }
      aside += move === alongX ? abs(y) : -abs(x);
      node = this.graph.after(node, move);
    }
  }

  /** Keeps the node that a move leads to, if it is partial and the level allows the move. Returns whether it is kept. */
  private keepAfter(node: i32, move: i32, level: i32): bool {
    if (!(this.graph.movesFrom(node) & (1 << move))) return false;
    const next = this.graph.after(node, move);
    if (!this.isPartial(next)) return false;
    if (this.keptLevel(next) < level && level !== FINE && this.graph.levelOf(node, move) > level) return false;
    this.keepNode(next, level);
    return true;
  }

  @inline private keepNode(node: i32, level: i32): void {
    this.graph.fits.kept.add(this.graph.spanOf(node), this.graph.channelOf(node), level);
  }

  @inline private keptLevel(node: i32): i32 {
    return this.graph.fits.kept.levelOf(this.graph.spanOf(node), this.graph.channelOf(node));
  }

  @inline private isPartial(node: i32): bool {
    return node !== NO_NODE && this.graph.is(PARTIAL, node);
  }
}
