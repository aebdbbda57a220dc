// The step after ASA's three stages: a local search that may leave the corridor. It tries small changes to the route,
// and keeps each one that saves time and that the tracer finds valid.
//
//   shortcut     a - b - c   becomes   a ----- c
//   nudge        a corner moves along or across its legs, by a step that shrinks from round to round
//   split        a leg that needs a side step or a turn becomes two, along the yaws before and after it
//   subdivide    a leg with a penalty gets a corner in its middle, so that nudging can bend it
//   swing wide   with `keepAway`, a bend of close corners becomes one corner further from the wall
//
// A leg's *penalty* is what it costs beyond its motion, for being slowed and for a lack of room. Each change is priced
// before it is traced, because tracing is the slow part.
import { wrap } from '../base/angles.ts';
import type { Graph } from '../navmesh/graph.ts';
import { type MeshPose, NOWHERE, sectorFor } from '../navmesh/locate.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { type Costs, distance, dropStraightPoses, isSameSurface, ROUNDING, type Route, turnEffort } from './motion.ts';
import { legPenalty } from './penalties.ts';

/** How far a corner is moved in each round, in cells. */
const NUDGE_CELLS = [4, 1.5, 0.5, 0.15];
/** A corner is moved only for this many seconds or more. */
const MIN_SAVING = 0.005;
/** Shortcuts from one pose are given up after this many blocked ones in a row. */
const MAX_MISSES = 3;
/**
 * With `keepAway`, a corner must save the time for this many metres. The mesh's edges are jagged, and a route that
 * followed every change in the room beside it would weave.
 */
const CORNER_METRES = 0.25;
/** No shorter leg is given a new corner, in metres. */
const SHORTEST_BEND = 0.8;

/** A corner is nudged in four directions for each of its two legs, and at most this many times in a round. */
const NUDGE_DIRECTIONS = 8;
const MAX_NUDGES = 8;
/** Bits that say which of a new corner's legs keep their old yaw, and do not face their new direction. */
const KEEP_YAW_IN = 1;
const KEEP_YAW_OUT = 2;

interface SmootherOptions {
  costs: Costs;
  goalYaw: number;
}

/** One leg that can replace all those up to the pose at index `last`. */
interface Shortcut {
  last: number;
  end: MeshPose;
  legCost: number;
}

export class Smoother {
  readonly #graph: Graph;
  readonly #tracer: Tracer;
  readonly #costs: Costs;
  readonly #keepAway: number;
  readonly #route: Route;
  /** The yaw to turn to at the end, or NaN. */
  readonly #goalYaw: number;
  /** For each pose, the cost of moving there from the one before, without the turn. */
  readonly #legCosts: number[];
  readonly #from: MeshPose = { x: 0.5, y: 0.5, yaw: 0.5, sector: 0 };
  /** Since shortcuts were last looked for. */
  #hasMovedCorners = false;

  constructor(graph: Graph, tracer: Tracer, route: Route, { costs, goalYaw }: SmootherOptions) {
    this.#graph = graph;
    this.#tracer = tracer;
    this.#costs = costs;
    this.#keepAway = costs.keepAway;
    this.#goalYaw = goalYaw;
    this.#route = dropStraightPoses(route);
    this.#legCosts = this.#route.map((to, i) => {
      if (i === 0) return 0;
      const from = this.#route[i - 1];
      return this.#moveCost(from, to) + this.#penalty(from, to);
    });
  }

  run(): Route {
    this.#shortcut();
    for (let index = 1; this.#keepAway && index < this.#route.length - 1; index++) this.#swingWide(index);
    for (const step of NUDGE_CELLS) {
      this.#subdivide();
      for (let index = this.#route.length - 1; index > 0; index--) this.#split(index);
      for (let index = 1; index < this.#route.length - 1; index++)
        this.#nudge(index, step * this.#graph.settings.cellSize);
      if (this.#hasMovedCorners) this.#shortcut();
    }
    if (this.#keepAway) this.#shortcut(CORNER_METRES * this.#costs.secondsPerMetre);
    return this.#route;
  }

  /** Replaces runs of legs by one leg, where that is no dearer. Each corner that goes may be worth some seconds. */
  #shortcut(cornerCost = 0): void {
    const route = this.#route;
    this.#hasMovedCorners = false;
    for (let first = 0; first < route.length - 1; first++) {
      const best = this.#bestShortcut(first, cornerCost);
      if (!best) continue;
      route.splice(first + 1, best.last - first, best.end);
      this.#legCosts.splice(first + 1, best.last - first, best.legCost);
    }
  }

  /** The shortcut from a pose that saves the most. Of equal ones, the longest is taken. */
  #bestShortcut(first: number, cornerCost: number): Shortcut | undefined {
    const route = this.#route;
    const from = route[first];
    let best: Shortcut | undefined;
    let bestGain = -ROUNDING;
    let oldCost = 0;
    let misses = 0;
    for (let last = first + 1; last < route.length; last++) {
      const to = route[last];
      const nextYaw = this.#yawAfter(last);
      oldCost += this.#turnCost(route[last - 1], to.yaw) + this.#legCosts[last];
      if (last > first + 1) misses++;
      // After the first few misses, ever fewer poses are tried. The last one always is.
      if (misses > MAX_MISSES && misses & (misses - 1) && last < route.length - 1) continue;
      const budget = oldCost + this.#turnCost(to, nextYaw) + (last - first - 1) * cornerCost;
      const bearing = Math.atan2(to.y - from.y, to.x - from.x);
      const leastMove = distance(to.x - from.x, to.y - from.y) * this.#costs.secondsPerMetre;
      for (const yaw of [bearing, bearing + Math.PI, to.yaw, from.yaw]) {
        const isOldLeg = last === first + 1 && isSameYaw(yaw, to.yaw);
        const end = !isOldLeg && this.#turned(to, yaw);
        if (!end) continue;
        const turns = this.#turnCost(from, yaw) + this.#turnCost(end, nextYaw);
        if (budget - turns - leastMove < bestGain - 2 * ROUNDING) continue;
        const move = this.#moveCost(from, end);
        const isPromising = budget - turns - move >= bestGain - ROUNDING;
        if (!isPromising || !this.#arrives(from, end)) continue;
        const legCost = move + this.#penalty(from, end);
        const gain = budget - turns - legCost;
        if (gain < bestGain - ROUNDING) continue;
        best = { last, end, legCost };
        bestGain = Math.max(gain, bestGain);
        misses = 0;
      }
    }
    return best;
  }

  /** Moves a corner along and across its two legs, for as long as that saves time. */
  #nudge(index: number, step: number): void {
    const route = this.#route;
    let nudges = 0;
    for (let direction = 0; direction < NUDGE_DIRECTIONS && nudges < MAX_NUDGES; direction++) {
      const leg = index + (direction % 2);
      const quarterTurns = Math.floor(direction / 2);
      const angle = route[leg].yaw + (quarterTurns * Math.PI) / 2;
      const dx = step * Math.cos(angle);
      const dy = step * Math.sin(angle);
      while (nudges < MAX_NUDGES && this.#tryCorner(index, index, route[index].x + dx, route[index].y + dy)) nudges++;
    }
  }

  /** Splits a leg in two, if the robot must step sideways on it, or turn to it and back again. */
  #split(index: number): void {
    const from = this.#route[index - 1];
    const to = this.#route[index];
    const dx = to.x - from.x;
    const dy = to.y - from.y;
    const nextYaw = this.#yawAfter(index);
    const budget = this.#budget(index, index - 1);
    if (this.#leastCost(distance(dx, dy), from.yaw, nextYaw) >= budget) return;
    const bearing = Math.atan2(dy, dx);
    const isSideStep = Math.abs(Math.sin(bearing - to.yaw)) > 1e-6;
    const yaws = isSideStep ? [from.yaw, nextYaw, to.yaw] : [from.yaw, nextYaw];
    for (const first of yaws) {
      for (const second of yaws) {
        // The corner is where a line along the first yaw meets one along the second.
        const metres = (dx * Math.sin(second) - dy * Math.cos(second)) / Math.sin(second - first);
        if (!Number.isFinite(metres)) continue;
        const x = from.x + metres * Math.cos(first);
        const y = from.y + metres * Math.sin(first);
        if (this.#tryLegs(index, index - 1, x, y, first, second, budget)) return;
      }
    }
  }

  /** Replaces a bend of close corners, which cannot leave a wall one at a time, by one corner further out. */
  #swingWide(first: number): void {
    const route = this.#route;
    for (const extent of [3, 2, 1]) {
      let last = first;
      const isClose = ({ x, y }: MeshPose) =>
        distance(x - route[first].x, y - route[first].y) < extent * this.#keepAway;
      while (last < route.length - 2 && isClose(route[last + 1])) last++;
      const { x, y } = route[Math.floor((first + last) / 2)];
      for (let angle = 0; angle < 2 * Math.PI; angle += Math.PI / 4) {
        if (this.#tryCorner(first, last, x + this.#keepAway * Math.cos(angle), y + this.#keepAway * Math.sin(angle)))
          return;
      }
    }
  }

  /** Replaces the corners from `first` to `last` by one at x, y, if that saves time. Returns whether it did. */
  #tryCorner(first: number, last: number, x: number, y: number): boolean {
    const before = this.#route[first - 1];
    const after = this.#route[last + 1];
    const budget = this.#budget(first, last);
    const metres = distance(x - before.x, y - before.y) + distance(after.x - x, after.y - y);
    if (this.#leastCost(metres, before.yaw, this.#yawAfter(last + 1)) >= budget) return false;
    const oldIn = this.#route[first].yaw;
    const facingIn = facing(x - before.x, y - before.y, oldIn);
    const facingOut = facing(after.x - x, after.y - y, after.yaw);
    // A leg that is only made longer or shorter faces as it did.
    const unturned =
      (isSameYaw(facingIn, oldIn) ? KEEP_YAW_IN : 0) | (isSameYaw(facingOut, after.yaw) ? KEEP_YAW_OUT : 0);
    for (let keeps = 0; keeps <= (KEEP_YAW_IN | KEEP_YAW_OUT); keeps++) {
      if (keeps & unturned) continue;
      const yawIn = keeps & KEEP_YAW_IN ? oldIn : facingIn;
      const yawOut = keeps & KEEP_YAW_OUT ? after.yaw : facingOut;
      if (this.#tryLegs(first, last, x, y, yawIn, yawOut, budget)) return true;
    }
    return false;
  }

  /** The most that may be spent on what replaces the corners from `first` to `last`, with their legs and turns. */
  #budget(first: number, last: number): number {
    const route = this.#route;
    let budget = this.#turnCost(route[last + 1], this.#yawAfter(last + 1)) - MIN_SAVING;
    for (let i = first; i <= last + 1; i++) budget += this.#turnCost(route[i - 1], route[i].yaw) + this.#legCosts[i];
    return budget;
  }

  /** The same as `tryCorner`, with given yaws for the two legs. If `last` comes before `first`, the corner is added. */
  #tryLegs(first: number, last: number, x: number, y: number, yawIn: number, yawOut: number, budget: number): boolean {
    const route = this.#route;
    const before = route[first - 1];
    const corner = { x, y, yaw: yawIn, sector: NOWHERE };
    const end = this.#turned(route[last + 1], yawOut);
    if (!end) return false;
    let moveIn = this.#moveCost(before, corner);
    let moveOut = this.#moveCost(corner, end);
    const outerTurns = this.#turnCost(before, yawIn) + this.#turnCost(end, this.#yawAfter(last + 1));
    const shortestTurn = Math.abs(wrap(yawOut - yawIn)) * this.#costs.secondsPerRadian;
    if (!(outerTurns + moveIn + moveOut + shortestTurn < budget)) return false;
    corner.sector = this.#trace(before, yawIn, x, y);
    if (corner.sector === NOWHERE) return false;
    const turns = outerTurns + this.#turnCost(corner, yawOut);
    if (!(turns + moveIn + moveOut < budget) || !this.#arrives(corner, end)) return false;
    moveIn += this.#penalty(before, corner, budget - turns - moveIn - moveOut);
    if (turns + moveIn + moveOut >= budget) return false;
    moveOut += this.#penalty(corner, end, budget - turns - moveIn - moveOut);
    if (turns + moveIn + moveOut >= budget) return false;
    route.splice(first, last + 2 - first, corner, end);
    this.#legCosts.splice(first, last + 2 - first, moveIn, moveOut);
    this.#hasMovedCorners = true;
    return true;
  }

  /** Gives each leg that has a penalty a corner in its middle, by which it can be bent. */
  #subdivide(): void {
    const route = this.#route;
    for (let index = route.length - 1; index > 0; index--) {
      const from = route[index - 1];
      const to = route[index];
      if (distance(to.x - from.x, to.y - from.y) < SHORTEST_BEND) continue;
      if (this.#legCosts[index] <= this.#moveCost(from, to) + MIN_SAVING) continue;
      const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2, yaw: to.yaw, sector: NOWHERE };
      middle.sector = this.#trace(from, to.yaw, middle.x, middle.y);
      if (middle.sector === NOWHERE) continue;
      const half = this.#moveCost(from, middle);
      route.splice(index, 0, middle);
      this.#hasMovedCorners = true;
      this.#legCosts.splice(index, 1, half + this.#penalty(from, middle), half + this.#penalty(middle, to));
    }
  }

  /** No way of this length between two yaws costs less. */
  #leastCost(metres: number, fromYaw: number, toYaw: number): number {
    const turn = Number.isNaN(toYaw) ? 0 : Math.abs(wrap(toYaw - fromYaw));
    return metres * this.#costs.secondsPerMetre + turn * this.#costs.secondsPerRadian;
  }

  #penalty(from: MeshPose, to: MeshPose, enough?: number): number {
    return legPenalty(this.#graph, this.#tracer, this.#costs, from, to, enough);
  }

  #yawAfter(index: number): number {
    return index + 1 < this.#route.length ? this.#route[index + 1].yaw : this.#goalYaw;
  }

  #turnCost({ sector, yaw }: MeshPose, to: number): number {
    return turnEffort(this.#graph, sector, yaw, to) * this.#costs.secondsPerRadian;
  }

  #moveCost(from: MeshPose, to: MeshPose): number {
    return this.#costs.move(to.x - from.x, to.y - from.y, to.yaw);
  }

  /** The same position at another yaw, if its polygon admits that. */
  #turned({ x, y, sector: old }: MeshPose, yaw: number): MeshPose | undefined {
    const sector = sectorFor(this.#graph, this.#graph.polygonOf[old], yaw, 0);
    return sector === NOWHERE ? undefined : { x, y, yaw, sector };
  }

  /** The sector in which a straight move at `yaw` ends, or `NOWHERE` if it leaves the mesh. */
  #trace({ x, y, sector }: MeshPose, yaw: number, toX: number, toY: number): number {
    const from = this.#from;
    from.x = x;
    from.y = y;
    from.yaw = yaw;
    from.sector = sector;
    return this.#tracer.trace(from, toX - x, toY - y, 0);
  }

  /** Whether the straight move ends at `to`, and not on another storey. */
  #arrives(from: MeshPose, to: MeshPose): boolean {
    const end = this.#trace(from, to.yaw, to.x, to.y);
    return end !== NOWHERE && isSameSurface(this.#graph, end, to.sector);
  }
}

function isSameYaw(a: number, b: number): boolean {
  return Math.abs(wrap(a - b)) < 1e-12;
}

/** The direction of a move, or its opposite: whichever is nearer to `yaw`. */
function facing(dx: number, dy: number, yaw: number): number {
  const bearing = dx || dy ? Math.atan2(dy, dx) : yaw;
  return Math.abs(wrap(bearing - yaw)) <= Math.PI / 2 ? bearing : bearing + Math.PI;
}
