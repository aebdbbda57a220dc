// Tests whether a straight motion stays on the mesh, like a raycast in position and yaw.
//
// A sector is a box in x, y and yaw, so the share of the motion at which it leaves a sector takes a few divisions. The
// tracer then goes on through each gate that holds the pose reached. The motion is valid if the share gets to 1.
//
//   +-------+-----+--------+
//   |  o----:-----:--->    |
//   +-------+-----+--------+
//      0   0.4   0.8  1        share of the motion
import { SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { wrap } from '../base/angles.ts';
import { doubled } from '../base/arrays.ts';
import { arcHolds } from './arcs.ts';
import type { Graph } from './graph.ts';
import { EPSILON, type MeshPose, NOWHERE } from './locate.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from './polygons.ts';

export class Tracer {
  /** The share of the last motion that was valid. */
  reached = 0;
  /** The first `steps` of these are its *trail*: each sector that it advanced in, and the share at which it left. */
  sectors = new Int32Array(256);
  shares = new Float64Array(256);
  steps = 0;
  readonly #graph: Graph;
  readonly #slack: number;
  /** The sectors that hold the pose reached. There are several only at an edge or a corner. */
  readonly #holding: number[] = [];
  /** Poses come as objects of many classes, and V8 would compile `#crossSectors` again for each one that it met. */
  readonly #motion = { x: 0.5, y: 0.5, yaw: 0.5, dx: 0.5, dy: 0.5, turn: 0.5, spread: 0.5 };

  /**
   * A motion may stray from the mesh by `slack`, in metres or radians. The default is stricter than the mesh's own test, so
   * that a planned path still passes that after rounding.
   */
  constructor(graph: Graph, slack = EPSILON / 100) {
    this.#graph = graph;
    this.#slack = slack;
  }

  /** Where a straight move ends, if it stays on the mesh. It goes in a `direction`, which is the heading by default. */
  moved(from: MeshPose, metres: number, direction = from.yaw): MeshPose | undefined {
    const dx = metres * Math.cos(direction);
    const dy = metres * Math.sin(direction);
    const sector = this.trace(from, dx, dy, 0);
    return sector === NOWHERE ? undefined : { x: from.x + dx, y: from.y + dy, yaw: from.yaw, sector };
  }

  /** How many metres of such a move stay on the mesh. */
  run(from: MeshPose, metres: number, direction = from.yaw, spread = 0): number {
    this.trace(from, metres * Math.cos(direction), metres * Math.sin(direction), 0, spread);
    return this.reached * Math.abs(metres);
  }

  /**
   * The sector in which the motion ends, or `NOWHERE`. Position and yaw change together, by these amounts. With a `spread`,
   * each gate must also admit that many radians to either side.
   */
  trace(from: MeshPose, dx: number, dy: number, turn: number, spread = 0): number {
    const motion = this.#motion;
    motion.x = from.x;
    motion.y = from.y;
    motion.yaw = from.yaw;
    motion.dx = dx;
    motion.dy = dy;
    motion.turn = turn;
    motion.spread = spread;
    return this.#crossSectors(from.sector);
  }

  #crossSectors(first: number): number {
    const { x, y, yaw, dx, dy, turn, spread } = this.#motion;
    const { polygonOf, sectorArcs, gates, arcYaws, settings } = this.#graph;
    const { boxes } = this.#graph.polygons;
    const slack = this.#slack;
    const perMetre = SUBCELLS_ACROSS / settings.cellSize;
    const margin = 2 * slack * perMetre;
    const holding = this.#holding;
    // Along each axis: the side by which a box is left, and what turns that side's place into a share.
    const sideX = dx > 0 ? MAX_X : MIN_X;
    const sideY = dy > 0 ? MAX_Y : MIN_Y;
    const fromX = dx > 0 ? x - slack : x + slack;
    const fromY = dy > 0 ? y - slack : y + slack;
    const perX = 1 / dx;
    const perY = 1 / dy;
    // A gate must admit the subchannels from the first of these, for the length of the second.
    let lowest = arcYaws.subchannelAt(yaw - spread + 2 * slack);
    const width = ((spread - 2 * slack) * arcYaws.total) / Math.PI;
    let reached = 0;
    let steps = 0;

    let sector = NOWHERE;
    holding[0] = first;
    for (let tried = 0, count = 1; tried < count; tried++) {
      const own = holding[tried];
      const box = 4 * polygonOf[own];
      let leave = 1;
      if (dx) leave = least(leave, (boxes[box + sideX] - fromX) * perX);
      if (dy) leave = least(leave, (boxes[box + sideY] - fromY) * perY);
      if (turn) {
        const offset = Math.sign(turn) * wrap(yaw + reached * turn - arcYaws.middleOf(sectorArcs[own]));
        leave = least(leave, reached + (arcYaws.reachOf(sectorArcs[own]) + slack - offset) / Math.abs(turn));
      }
      if (leave > reached) {
        reached = leave;
        if (steps === this.sectors.length) this.#lengthenTrail();
        this.sectors[steps] = own;
        this.shares[steps++] = reached;
        if (reached === 1) {
          sector = own;
          break;
        }
        holding[(tried = 0)] = own;
        count = 1;
        if (turn) lowest = arcYaws.subchannelAt(yaw + reached * turn - spread + 2 * slack);
      }

      const atX = x + reached * dx;
      const atY = y + reached * dy;
      const sides =
        +(atX <= boxes[box + MIN_X] + 2 * slack) |
        (+(atY <= boxes[box + MIN_Y] + 2 * slack) << MIN_Y) |
        (+(atX >= boxes[box + MAX_X] - 2 * slack) << MAX_X) |
        (+(atY >= boxes[box + MAX_Y] - 2 * slack) << MAX_Y);
      for (let left = sides; left; left &= left - 1) {
        const side = 31 - Math.clz32(left & -left);
        const along = (side & 1 ? atX : atY) * perMetre;
        const firstGate = gates.first(own, side);
        const { spans, arcs, targets } = gates;
        for (let gate = firstGate, end = gates.end(own, side); gate < end; gate++) {
          if (along < spans[2 * gate] - margin || along > spans[2 * gate + 1] + margin) continue;
          if (!arcHolds(arcs[gate], lowest, width, arcYaws.total)) continue;
          let known = 0;
          while (known < count && holding[known] !== targets[gate]) known++;
          if (known === count) holding[count++] = targets[gate];
        }
      }
    }
    this.reached = reached;
    this.steps = steps;
    return sector;
  }

  #lengthenTrail(): void {
    this.sectors = doubled(this.sectors);
    this.shares = doubled(this.shares);
  }
}

/** `Math.min` is slower, since it minds NaN and the sign of 0. */
function least(a: number, b: number): number {
  return b < a ? b : a;
}
