// Past the three stages: leaves the corridor wherever a change that the mesh admits saves time.
import { wrap } from '../navmesh/channels.ts';
import type { Graph } from '../navmesh/graph.ts';
import { NOWHERE, type Place, sectorFor } from '../navmesh/locate.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { crowding } from './crowding.ts';
import { type Costs, distance, type Route, slowdownOf, turnSize } from './motion.ts';

/** How far a corner is moved in each round, in cells. */
const STEPS = [4, 1.5, 0.5, 0.15];
/** A corner is moved only for this many seconds or more. */
const WORTH = 0.005;
/** Shortcuts from one place are given up after this many blocked ones in a row. */
const PATIENCE = 3;
/** No shorter leg is given a new corner, in metres. */
const SHORTEST_BEND = 0.8;

export class Smoother {
  readonly #graph: Graph;
  readonly #tracer: Tracer;
  readonly #costs: Costs;
  readonly #keepAway: number;
  readonly #route: Route;
  /** The yaw to turn to at the end, or NaN. */
  readonly #goalYaw: number;
  /** For each place, the cost of moving there from the one before, without the turn. */
  readonly #moves: number[];
  readonly #from: Place = { x: 0.5, y: 0.5, yaw: 0.5, sector: 0 };

  constructor(graph: Graph, tracer: Tracer, costs: Costs, keepAway: number, route: Route, goalYaw: number) {
    this.#graph = graph;
    this.#tracer = tracer;
    this.#costs = costs;
    this.#keepAway = keepAway;
    this.#goalYaw = goalYaw;
    this.#route = route.filter(
      (place, i) => !(i && i < route.length - 1 && isOnTheWay(route[i - 1], place, route[i + 1])),
    );
    this.#moves = this.#route.map((to, i) =>
      i ? this.#moveCost(this.#route[i - 1], to) + this.#surcharge(this.#route[i - 1], to) : 0,
    );
  }

  run(): Route {
    this.#shortcut();
    for (let index = 1; this.#keepAway && index < this.#route.length - 1; index++) this.#swingWide(index);
    for (const step of STEPS) {
      this.#subdivide();
      for (let index = 1; index < this.#route.length - 1; index++)
        this.#nudge(index, step * this.#graph.settings.cellSize);
      this.#shortcut();
    }
    return this.#route;
  }

  /** Replaces runs of legs by one leg, where that is no dearer. */
  #shortcut(): void {
    const route = this.#route;
    for (let first = 0; first < route.length - 1; first++) {
      let best: Place | undefined;
      let [bestLast, bestMove, bestGain] = [0, 0, -1e-9];
      let old = 0;
      for (let last = first + 1, misses = 0; last < route.length && misses < PATIENCE; last++) {
        old += this.#turnCost(route[last - 1], route[last].yaw) + this.#moves[last];
        const budget = old + this.#turnCost(route[last], this.#yawAfter(last));
        const [from, to] = [route[first], route[last]];
        const bearing = Math.atan2(to.y - from.y, to.x - from.x);
        misses++;
        for (const yaw of [bearing, bearing + Math.PI, to.yaw, from.yaw]) {
          const end = this.#turned(to, yaw);
          if (!end) continue;
          const turns = this.#turnCost(from, yaw) + this.#turnCost(end, this.#yawAfter(last));
          let move = this.#moveCost(from, end);
          if (!(budget - turns - move >= bestGain - 1e-9) || !this.#arrives(from, end)) continue;
          move += this.#surcharge(from, end);
          if (budget - turns - move < bestGain - 1e-9) continue;
          [best, bestLast, bestMove, bestGain, misses] = [
            end,
            last,
            move,
            Math.max(budget - turns - move, bestGain),
            0,
          ];
        }
      }
      if (!best) continue;
      route.splice(first + 1, bestLast - first, best);
      this.#moves.splice(first + 1, bestLast - first, bestMove);
    }
  }

  /** Moves a corner along and across its two legs, for as long as that saves time. */
  #nudge(index: number, step: number): void {
    const route = this.#route;
    for (let direction = 0, moves = 0; direction < 8 && moves < 8; direction++) {
      const angle = route[index + (direction & 1)].yaw + ((direction >> 1) * Math.PI) / 2;
      const [dx, dy] = [step * Math.cos(angle), step * Math.sin(angle)];
      while (moves < 8 && this.#tryCorner(index, index, route[index].x + dx, route[index].y + dy)) moves++;
    }
  }

  /** Replaces a bend of close corners, which cannot leave a wall one at a time, by one corner further out. */
  #swingWide(first: number): void {
    const route = this.#route;
    for (const extent of [3, 2, 1]) {
      let last = first;
      const isClose = ({ x, y }: Place) => distance(x - route[first].x, y - route[first].y) < extent * this.#keepAway;
      while (last < route.length - 2 && isClose(route[last + 1])) last++;
      const { x, y } = route[(first + last) >> 1];
      for (let angle = 0; angle < 2 * Math.PI; angle += Math.PI / 4) {
        if (this.#tryCorner(first, last, x + this.#keepAway * Math.cos(angle), y + this.#keepAway * Math.sin(angle)))
          return;
      }
    }
  }

  /** Puts one corner at x, y in place of some, if that saves time. Each leg faces its new direction or keeps its yaw. */
  #tryCorner(first: number, last: number, x: number, y: number): boolean {
    const route = this.#route;
    const before = route[first - 1];
    const old = route[first];
    const after = route[last + 1];
    const next = this.#yawAfter(last + 1);
    let budget = this.#turnCost(after, next) - WORTH;
    for (let i = first; i <= last + 1; i++) budget += this.#turnCost(route[i - 1], route[i].yaw) + this.#moves[i];
    const facingIn = facing(x - before.x, y - before.y, old.yaw);
    const facingOut = facing(after.x - x, after.y - y, after.yaw);

    for (let keeps = 0; keeps < 4; keeps++) {
      const corner = { x, y, yaw: keeps & 1 ? old.yaw : facingIn, sector: NOWHERE };
      const end = this.#turned(after, keeps & 2 ? after.yaw : facingOut);
      if (!end) continue;
      let [moveIn, moveOut] = [this.#moveCost(before, corner), this.#moveCost(corner, end)];
      const outer = this.#turnCost(before, corner.yaw) + this.#turnCost(end, next);
      if (!(outer + moveIn + moveOut + Math.abs(wrap(end.yaw - corner.yaw)) * this.#costs.perRadian < budget)) continue;
      corner.sector = this.#trace(before, corner.yaw, x, y);
      if (corner.sector === NOWHERE) continue;
      const turns = outer + this.#turnCost(corner, end.yaw);
      if (!(turns + moveIn + moveOut < budget) || !this.#arrives(corner, end)) continue;
      moveIn += this.#surcharge(before, corner);
      moveOut += this.#surcharge(corner, end);
      if (turns + moveIn + moveOut >= budget) continue;
      route.splice(first, last + 2 - first, corner, end);
      this.#moves.splice(first, last + 2 - first, moveIn, moveOut);
      return true;
    }
    return false;
  }

  /** Gives each leg that has a surcharge a corner in its middle, by which it can be bent. */
  #subdivide(): void {
    const route = this.#route;
    for (let index = route.length - 1; index > 0; index--) {
      const [from, to] = [route[index - 1], route[index]];
      if (
        distance(to.x - from.x, to.y - from.y) < SHORTEST_BEND ||
        this.#moves[index] <= this.#moveCost(from, to) + WORTH
      )
        continue;
      const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2, yaw: to.yaw, sector: NOWHERE };
      middle.sector = this.#trace(from, to.yaw, middle.x, middle.y);
      if (middle.sector === NOWHERE) continue;
      const half = this.#moveCost(from, middle);
      route.splice(index, 0, middle);
      this.#moves.splice(index, 1, half + this.#surcharge(from, middle), half + this.#surcharge(middle, to));
    }
  }

  /** What a leg costs beyond its motion: for slow zones, and for a lack of room. */
  #surcharge(from: Place, to: Place): number {
    const delay = this.#graph.slowZones ? this.#moveCost(from, to) * (slowdownOf(this.#graph, from, to) - 1) : 0;
    return this.#keepAway ? delay + this.#costs.pace * crowding(this.#tracer, from, to, this.#keepAway) : delay;
  }

  #yawAfter(index: number): number {
    return index + 1 < this.#route.length ? this.#route[index + 1].yaw : this.#goalYaw;
  }

  #turnCost({ sector, yaw }: Place, to: number): number {
    return turnSize(this.#graph, sector, yaw, to) * this.#costs.perRadian;
  }

  #moveCost(from: Place, to: Place): number {
    return this.#costs.move(to.x - from.x, to.y - from.y, to.yaw);
  }

  /** The same position at another yaw, if its polygon admits that. */
  #turned({ x, y, sector: old }: Place, yaw: number): Place | undefined {
    const sector = sectorFor(this.#graph, this.#graph.polygonOf[old], yaw, 0);
    return sector === NOWHERE ? undefined : { x, y, yaw, sector };
  }

  #trace({ x, y, sector }: Place, yaw: number, toX: number, toY: number): number {
    const from = this.#from;
    from.x = x;
    from.y = y;
    from.yaw = yaw;
    from.sector = sector;
    return this.#tracer.trace(from, toX - x, toY - y, 0);
  }

  /** Whether the straight move ends at `to`, and not on another storey. */
  #arrives(from: Place, to: Place): boolean {
    const end = this.#trace(from, to.yaw, to.x, to.y);
    if (end === NOWHERE) return false;
    return end === to.sector || this.#graph.gates.targetsOf(end).includes(to.sector);
  }
}

/** The direction of a move, or its opposite: whichever is nearer to `yaw`. */
function facing(dx: number, dy: number, yaw: number): number {
  const bearing = dx || dy ? Math.atan2(dy, dx) : yaw;
  return Math.abs(wrap(bearing - yaw)) <= Math.PI / 2 ? bearing : bearing + Math.PI;
}

/** Whether a place lies on the straight line between its neighbours, and the robot does not turn there. */
function isOnTheWay(before: Place, place: Place, after: Place): boolean {
  const [inX, inY, outX, outY] = [place.x - before.x, place.y - before.y, after.x - place.x, after.y - place.y];
  const along = inX * outX + inY * outY;
  return (
    Math.abs(wrap(after.yaw - place.yaw)) < 1e-11 && along > 0 && Math.abs(inX * outY - inY * outX) < 1e-11 * along
  );
}
