// The search's heuristic: an estimate of the time to the goal, around obstacles, with the turns that narrow places
// force. It bounds the search far better than the straight line does.
//
// A cheap search runs backward from the goal, with one record for each sector. The record holds an *anchor*, which is
// the next point to head for, and the time that remains from there. A sector inherits its neighbour's anchor if the
// line from its centre to that anchor passes through their portal. Otherwise the portal's end becomes a new anchor.
//
//   +-------+-------+
//   |   B   :   A   |     A sees the goal, so the goal is its anchor.
//   +-------*.......+     B does not, so its anchor is the corner *.
//           |       |
//           |  goal |
//           +-------+
//
// The record also holds the yaw at which the robot would pass the anchor. It follows the line from anchor to anchor, as
// far as the gates allow, and each change is charged as a turn.
//
// The backward search stops at the start. Records beside the best way are added when the main search asks for them.
import { wrap } from '../base/angles.ts';
import { PriorityQueue } from '../base/priority-queue.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import { CoarseDistance } from './coarse-distance.ts';
import { centreXOf, centreYOf, clampYaw, type Costs, distance, ROUNDING, turnSize } from './motion.ts';
import type { Narrowness } from './narrowness.ts';
import { Portal } from './portal.ts';

// The fields of a sector's record.
export const ANCHOR_X = 0;
export const ANCHOR_Y = 1;
/** The yaw from which the least turning remains, or NaN if any will do. */
export const ANCHOR_YAW = 2;
/** The seconds to the goal from the anchor. */
export const REMAINING = 3;
/** The seconds to the goal from the sector's centre. */
const TOTAL = 4;
/** The cosine and sine of the anchor's yaw, which are both 0 if any will do. */
const COS = 5;
const SIN = 6;
const RECORD = 7;
/** How strongly the search is drawn toward the start. More than 1 trades a little accuracy for fewer sectors. */
const COARSE_WEIGHT = 1.25;
/** The coarse distance knows nothing of the charges for `keepAway`, so with those the search would flood the mesh. */
const COARSE_WEIGHT_WITH_CHARGES = 2;
/** Within about this many metres of an anchor, its bearing says little: being off its line costs a side step. */
const NEAR_ANCHOR = 0.2;

export class Heuristic {
  readonly records: Float64Array;
  readonly #graph: Graph;
  readonly #narrowness: Narrowness;
  /** For each sector, twice the number of the query that last reached it, plus one once it is settled. */
  readonly #marks: Float64Array;
  readonly #queue = new PriorityQueue();
  readonly #portal = new Portal();
  readonly #coarseDistance: CoarseDistance;
  #reached = 0;
  #costs!: Costs;

  constructor(graph: Graph, narrowness: Narrowness) {
    this.#graph = graph;
    this.#narrowness = narrowness;
    this.#coarseDistance = new CoarseDistance(graph.clusters);
    this.records = new Float64Array(RECORD * graph.sectors);
    this.#marks = new Float64Array(graph.sectors);
  }

  /** Searches from the goal until the start is settled. All the goal's sectors must be connected to the start. */
  begin(start: MeshPose, goal: MeshPose, goalSectors: number[], costs: Costs): void {
    this.#costs = costs;
    this.#reached += 2;
    this.#coarseDistance.begin(start);
    this.#queue.size = 0;
    const record = [goal.x, goal.y, goal.yaw, 0, 0, Math.cos(goal.yaw) || 0, Math.sin(goal.yaw) || 0];
    for (const sector of goalSectors) {
      this.records.set(record, RECORD * sector);
      this.#marks[sector] = this.#reached;
      this.#queue.push(sector, 0);
    }
    while (this.#marks[start.sector] <= this.#reached) this.#settle(this.#queue.pop());
  }

  /**
   * Gives records to the neighbours of a sector that has one. Off the best way, the sector's record is accepted as it
   * is, because settling such sectors in order of cost would flood the mesh.
   */
  expandAround(sector: number): void {
    this.#settle(sector);
  }

  /** Resumes the backward search until a sector has a record. It must be connected to the goal. */
  extendTo(sector: number): void {
    while (this.#marks[sector] < this.#reached) this.#settle(this.#queue.pop());
  }

  /** Where the sector's record begins. */
  recordOf(sector: number): number {
    return RECORD * sector;
  }

  /** Fixes a sector's record, and offers each neighbour a way through it. */
  #settle(sector: number): void {
    const { gates } = this.#graph;
    const marks = this.#marks;
    const reached = this.#reached;
    if (marks[sector] > reached) return;
    marks[sector] = reached + 1;
    for (let gate = gates.first(sector), end = gates.end(sector); gate < end; gate++) {
      if (marks[gates.targets[gate]] <= reached) this.#offer(sector, gate);
    }
  }

  /** Gives the sector behind a gate a record that leads through it, unless it has a better one. */
  #offer(sector: number, gate: number): void {
    const graph = this.#graph;
    const { records } = this;
    const { secondsPerMetre, secondsPerRadian, keepAway, preferredGear } = this.#costs;
    const target = graph.gates.targets[gate];
    const next = RECORD * sector;
    const at = RECORD * target;
    const toBeat = this.#marks[target] === this.#reached ? records[at + TOTAL] - ROUNDING : Infinity;
    const centreX = centreXOf(graph, target);
    const centreY = centreYOf(graph, target);
    let x = records[next + ANCHOR_X];
    let y = records[next + ANCHOR_Y];
    let remaining = records[next + REMAINING];
    if (remaining + secondsPerMetre * distance(centreX - x, centreY - y) >= toBeat) return;

    const portal = this.#portal.between(graph, sector, target);
    const anchorOffset = (portal.runsAlongY ? x : y) - portal.offset;
    // An anchor on the target's own side of the portal cannot be seen through it.
    const isBehind = portal.leadsToGreater ? anchorOffset > 0 : anchorOffset < 0;
    const nextYaw = records[next + ANCHOR_YAW];
    let yaw = nextYaw;
    if (!portal.pickBetween(centreX, centreY, x, y) || isBehind) {
      const metres = distance(x - portal.x, y - portal.y);
      remaining += secondsPerMetre * metres;
      if (remaining + secondsPerMetre * distance(centreX - portal.x, centreY - portal.y) >= toBeat) return;
      // The robot faces along the line to the old anchor or against it, whichever is the smaller turn.
      if (metres > NEAR_ANCHOR) yaw += wrap(2 * (Math.atan2(y - portal.y, x - portal.x) - yaw)) / 2;
      x = portal.x;
      y = portal.y;
    }
    if (!Number.isNaN(yaw)) yaw = clampYaw(graph.arcYaws, graph.gates.arcs[gate], yaw);
    const isTurned = Math.abs(yaw - nextYaw) > 0;
    if (isTurned) remaining += secondsPerRadian * turnSize(graph, sector, yaw, nextYaw);
    if (keepAway) remaining += secondsPerMetre * this.#narrowMetres(sector, target);
    if (preferredGear && this.#forcesOtherGear(gate, x - centreX, y - centreY)) {
      remaining += secondsPerMetre * distance(centreX - portal.x, centreY - portal.y);
    }
    let total = remaining + secondsPerMetre * distance(centreX - x, centreY - y);
    if (total >= toBeat) return;
    const cos = isTurned ? Math.cos(yaw) : records[next + COS];
    const sin = isTurned ? Math.sin(yaw) : records[next + SIN];
    total += secondsPerRadian * turnOntoLine(x - centreX, y - centreY, cos, sin);
    if (total >= toBeat) return;

    this.#marks[target] = this.#reached;
    records[at + ANCHOR_X] = x;
    records[at + ANCHOR_Y] = y;
    records[at + ANCHOR_YAW] = yaw;
    records[at + COS] = cos;
    records[at + SIN] = sin;
    records[at + REMAINING] = remaining;
    records[at + TOTAL] = total;
    const toStart = this.#coarseDistance.metresTo(target, centreX, centreY);
    const weight = keepAway ? COARSE_WEIGHT_WITH_CHARGES : COARSE_WEIGHT;
    this.#queue.push(target, total + weight * secondsPerMetre * toStart);
  }

  /** Whether the gate admits no yaw at which the preferred gear leads in this direction. Such a way counts double. */
  #forcesOtherGear(gate: number, dx: number, dy: number): boolean {
    const { arcYaws, gates } = this.#graph;
    const { preferredGear } = this.#costs;
    const arc = 2 * gates.arcs[gate];
    const yaw = Math.atan2(preferredGear * dy, preferredGear * dx);
    return Math.abs(wrap(yaw - arcYaws[arc])) - arcYaws[arc + 1] > Math.PI / 2;
  }

  /** The extra metres charged for a lack of room, from the centre of one sector to that of the next. */
  #narrowMetres(from: number, to: number): number {
    const graph = this.#graph;
    const { keepAway } = this.#costs;
    const metres = distance(
      centreXOf(graph, from) - centreXOf(graph, to),
      centreYOf(graph, from) - centreYOf(graph, to),
    );
    return (metres * (this.#narrowness.of(from, keepAway) + this.#narrowness.of(to, keepAway))) / 2;
  }
}

/** Roughly the radians from a heading, given by its cosine and sine, onto the line to an anchor at dx, dy. */
export function turnOntoLine(dx: number, dy: number, cos: number, sin: number): number {
  return Math.abs(cos * dy - sin * dx) / (distance(dx, dy) + NEAR_ANCHOR);
}
