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
// The line to an anchor lies on ground of one speed, so a portal at which the speed changes also makes a new anchor.
// So does the entrance of a link.
//
// The backward search stops at the start. Records beside the best way are added when the main search asks for them.
// Left to run, it gives the time to the goal from everywhere, which is how tours get theirs.
import FlatQueue from 'flatqueue';
import { wrap } from '../base/angles.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { LinkEdge, LinkGraph } from '../navmesh/link-graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import { CoarseDistance } from './coarse-distance.ts';
import { centreXOf, centreYOf, type Costs, distance, leastSlowdownIn, ROUNDING, turnEffort } from './motion.ts';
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
/** The first link on the way to the goal, as an index into `#linksTaken`, or `NO_LINK`. */
const NEXT_LINK = 7;
const RECORD = 8;
const NO_LINK = -1;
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
  readonly #queue = new FlatQueue();
  readonly #portal = new Portal();
  readonly #coarseDistance: CoarseDistance;
  #reached = 0;
  #costs!: Costs;
  /** How strongly this search is drawn toward its start, or 0 if it has none. */
  #coarseWeight = 0;
  #links?: LinkGraph;
  /** Each link that a record leads through, and the one that follows it. */
  #linksTaken: { edge: LinkEdge; next: number }[] = [];

  constructor(graph: Graph, narrowness: Narrowness) {
    this.#graph = graph;
    this.#narrowness = narrowness;
    this.#coarseDistance = new CoarseDistance(graph.clusters);
    this.records = new Float64Array(RECORD * graph.sectors);
    this.#marks = new Float64Array(graph.sectors);
  }

  /** Begins a search from the goal. It is drawn toward a `start`, and it takes `links`, if it is given those. */
  begin(
    goal: MeshPose,
    goalSectors: number[],
    costs: Costs,
    { start, links }: { start?: MeshPose; links?: LinkGraph },
  ): void {
    this.#costs = costs;
    this.#links = links;
    this.#linksTaken = [];
    this.#reached += 2;
    // Nothing mends a poor choice of links later, so that search is not hurried.
    const weight = links ? 1 : costs.keepAway ? COARSE_WEIGHT_WITH_CHARGES : COARSE_WEIGHT;
    this.#coarseWeight = start ? weight : 0;
    if (start) this.#coarseDistance.begin(start, links, 1 / costs.secondsPerMetre);
    this.#queue.clear();
    const record = [goal.x, goal.y, goal.yaw, 0, 0, Math.cos(goal.yaw) || 0, Math.sin(goal.yaw) || 0, NO_LINK];
    for (const sector of goalSectors) {
      this.records.set(record, RECORD * sector);
      this.#marks[sector] = this.#reached;
      this.#queue.push(sector, 0);
    }
  }

  /** Searches until a sector's record is final. The goal must be within reach of it. */
  settleUpTo(sector: number): void {
    while (this.#marks[sector] <= this.#reached) this.#settle(this.#queue.pop()!);
  }

  /** The estimated seconds to the goal from a pose whose sector has a record. A yaw of NaN is free. */
  secondsFrom({ x, y, yaw, sector }: MeshPose): number {
    const { records } = this;
    const at = RECORD * sector;
    const move = this.#costs.quickestMove(
      records[at + ANCHOR_X] - x,
      records[at + ANCHOR_Y] - y,
      yaw,
      records[at + ANCHOR_YAW],
    );
    return records[at + REMAINING] + move * leastSlowdownIn(this.#graph, sector);
  }

  /** The links on the way to the goal from a sector that has a record, in order. */
  linksFrom(sector: number): LinkEdge[] {
    const edges: LinkEdge[] = [];
    for (let link = this.records[RECORD * sector + NEXT_LINK]; link !== NO_LINK; link = this.#linksTaken[link].next) {
      edges.push(this.#linksTaken[link].edge);
    }
    return edges;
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
    while (this.#marks[sector] < this.#reached) this.#settle(this.#queue.pop()!);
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
    if (this.#links) for (const edge of this.#links.arrivingIn(sector)) this.#offerLink(edge);
  }

  /** Gives the sector at a link's entrance a record that leads through the link, unless it has a better one. */
  #offerLink(edge: LinkEdge): void {
    const graph = this.#graph;
    const { x, y, yaw, sector } = edge.from;
    const remaining = edge.time + this.secondsFrom(edge.to);
    const metres = distance(centreXOf(graph, sector) - x, centreYOf(graph, sector) - y);
    const total = remaining + metres * this.#costs.secondsPerMetre * leastSlowdownIn(graph, sector);
    const mark = this.#marks[sector];
    if (mark > this.#reached || (mark === this.#reached && total >= this.records[RECORD * sector + TOTAL])) return;
    const link = this.#linksTaken.push({ edge, next: this.records[RECORD * edge.to.sector + NEXT_LINK] }) - 1;
    this.records.set([x, y, yaw, remaining, total, Math.cos(yaw), Math.sin(yaw), link], RECORD * sector);
    this.#open(sector, total);
  }

  #open(sector: number, total: number): void {
    const graph = this.#graph;
    const weight = this.#coarseWeight;
    const toStart = weight && this.#coarseDistance.metresTo(sector, centreXOf(graph, sector), centreYOf(graph, sector));
    this.#marks[sector] = this.#reached;
    this.#queue.push(sector, total + weight * this.#costs.secondsPerMetre * toStart);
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
    const slowdown = leastSlowdownIn(graph, target);
    const nextSlowdown = leastSlowdownIn(graph, sector);
    if (!portal.pickBetween(centreX, centreY, x, y) || isBehind || slowdown !== nextSlowdown) {
      if (slowdown !== nextSlowdown) portal.pickRefracted(centreX, centreY, x, y, slowdown / nextSlowdown);
      const metres = distance(x - portal.x, y - portal.y);
      remaining += secondsPerMetre * metres * nextSlowdown;
      if (remaining + secondsPerMetre * distance(centreX - portal.x, centreY - portal.y) >= toBeat) return;
      // The robot faces along the line to the old anchor or against it, whichever is the smaller turn.
      if (metres > NEAR_ANCHOR) yaw += wrap(2 * (Math.atan2(y - portal.y, x - portal.x) - yaw)) / 2;
      x = portal.x;
      y = portal.y;
    }
    if (!Number.isNaN(yaw)) yaw = graph.arcYaws.clamp(graph.gates.arcs[gate], yaw);
    const isTurned = Math.abs(yaw - nextYaw) > 0;
    if (isTurned) remaining += secondsPerRadian * turnEffort(graph, sector, yaw, nextYaw);
    if (keepAway) remaining += secondsPerMetre * this.#narrowMetres(sector, target);
    if (preferredGear && this.#forcesOtherGear(gate, x - centreX, y - centreY)) {
      remaining += secondsPerMetre * distance(centreX - portal.x, centreY - portal.y);
    }
    let total = remaining + secondsPerMetre * distance(centreX - x, centreY - y) * slowdown;
    if (total >= toBeat) return;
    const cos = isTurned ? Math.cos(yaw) : records[next + COS];
    const sin = isTurned ? Math.sin(yaw) : records[next + SIN];
    total += secondsPerRadian * turnOntoLine(x - centreX, y - centreY, cos, sin);
    if (total >= toBeat) return;

    records[at + ANCHOR_X] = x;
    records[at + ANCHOR_Y] = y;
    records[at + ANCHOR_YAW] = yaw;
    records[at + COS] = cos;
    records[at + SIN] = sin;
    records[at + REMAINING] = remaining;
    records[at + TOTAL] = total;
    records[at + NEXT_LINK] = records[next + NEXT_LINK];
    this.#open(target, total);
  }

  /** Whether the gate admits no yaw at which the preferred gear leads in this direction. Such a way counts double. */
  #forcesOtherGear(gate: number, dx: number, dy: number): boolean {
    const { arcYaws, gates } = this.#graph;
    const { preferredGear } = this.#costs;
    const arc = gates.arcs[gate];
    const yaw = Math.atan2(preferredGear * dy, preferredGear * dx);
    return Math.abs(wrap(yaw - arcYaws.middleOf(arc))) - arcYaws.reachOf(arc) > Math.PI / 2;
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
