// Tests whether a straight motion stays on the mesh, like a raycast in position and yaw.
//
// A sector is a box in x, y and yaw, so the share of the motion at which it leaves a sector takes a few divisions. The
// tracer then goes on through each gate that holds the pose reached. The motion is valid if the share gets to 1.
//
//   +-------+-----+--------+
//   |  o----:-----:--->    |
//   +-------+-----+--------+
//      0   0.4   0.8  1        share of the motion
import { wrap } from '../base/angles.ts';
import type { Graph } from './graph.ts';
import { type MeshPose, NOWHERE } from './locate.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from './polygons.ts';

export class Tracer {
  /** The share of the last motion that was valid. */
  reached = 0;
  #trail?: number[];
  readonly #graph: Graph;
  readonly #slack: number;
  /** For each sector, the number of the last motion that visited it. */
  readonly #visits: Float64Array;
  readonly #open: number[] = [];
  #motion = 0;

  /** A motion may stray from the mesh by `slack`, in metres or radians. */
  constructor(graph: Graph, slack: number) {
    this.#graph = graph;
    this.#slack = slack;
    this.#visits = new Float64Array(graph.sectors);
  }

  /** Each sector that a motion advances in, followed by the share at which it is left. */
  trailOf(from: MeshPose, dx: number, dy: number, turn: number): number[] {
    const trail: number[] = [];
    this.#trail = trail;
    this.trace(from, dx, dy, turn);
    this.#trail = undefined;
    return trail;
  }

  /** The sector in which the motion ends, or `NOWHERE`. Position and yaw change together, by these amounts. */
  trace({ x, y, yaw, sector: first }: MeshPose, dx: number, dy: number, turn: number): number {
    const { polygonOf, sectorArcs, gates, arcYaws } = this.#graph;
    const { boxes } = this.#graph.polygons;
    const slack = this.#slack;
    const visits = this.#visits;
    const open = this.#open;
    const motion = ++this.#motion;
    let openCount = 0;
    let reached = 0;

    // More than one sector is open only at an edge or a corner, where all of them hold the pose reached.
    let sector = first;
    while (true) {
      visits[sector] = motion;
      const box = 4 * polygonOf[sector];
      let leave = 1;
      if (dx > 0) leave = Math.min(leave, (boxes[box + MAX_X] + slack - x) / dx);
      else if (dx < 0) leave = Math.min(leave, (boxes[box + MIN_X] - slack - x) / dx);
      if (dy > 0) leave = Math.min(leave, (boxes[box + MAX_Y] + slack - y) / dy);
      else if (dy < 0) leave = Math.min(leave, (boxes[box + MIN_Y] - slack - y) / dy);
      if (turn) {
        const offset = Math.sign(turn) * wrap(yaw + reached * turn - arcYaws.middleOf(sectorArcs[sector]));
        leave = Math.min(leave, reached + (arcYaws.reachOf(sectorArcs[sector]) + slack - offset) / Math.abs(turn));
      }
      if (leave > reached) {
        reached = leave;
        openCount = 0;
        this.#trail?.push(sector, reached);
      }
      this.reached = reached;
      if (reached === 1) return sector;

      const atX = x + reached * dx;
      const atY = y + reached * dy;
      for (let gate = gates.first(sector), end = gates.end(sector); gate < end; gate++) {
        const target = gates.targets[gate];
        const next = 4 * polygonOf[target];
        if (atX < boxes[next + MIN_X] - 2 * slack || atX > boxes[next + MAX_X] + 2 * slack) continue;
        if (atY < boxes[next + MIN_Y] - 2 * slack || atY > boxes[next + MAX_Y] + 2 * slack) continue;
        if (visits[target] === motion) continue;
        const arc = gates.arcs[gate];
        if (Math.abs(wrap(yaw + reached * turn - arcYaws.middleOf(arc))) <= arcYaws.reachOf(arc) + 2 * slack)
          open[openCount++] = target;
      }
      if (!openCount) return NOWHERE;
      sector = open[--openCount];
    }
  }
}
