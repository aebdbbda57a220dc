// Replaces stretches of a route by arcs and straights. It smooths a car's route, and rounds the corners of any other.
//
// Some poses along the route are its *knots*. From one knot, a later one can be reached along the route, or by a
// Reeds-Shepp curve. Dynamic programming finds the cheapest chain of such stretches. A stop costs extra, whether it is
// to change direction or to turn on the spot, and that is what makes an arc the better corner.
//
// The shortest route touches the obstacle at each corner, so no arc fits inside. But the pose halfway through a turn on
// the spot is a knot too, and the curves to and from it swing round the outside:
//
//            . - o - .
//        . '   /   \   ' .
//      o     /  ###  \     o
import { wrap } from '../base/angles.ts';
import type { Graph } from '../navmesh/graph.ts';
import { type MeshPose, NOWHERE } from '../navmesh/locate.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { ArcTracer } from './drives/arc-tracer.ts';
import { curvesBetween } from './drives/reeds-shepp.ts';
import {
  type Costs,
  distance,
  dropStraightPoses,
  type Gear,
  gearOf,
  NEGLIGIBLE,
  type Route,
  type Waypoint,
} from './motion.ts';
import { legPenalty, penaltyOf } from './penalties.ts';

/** For each pass over a car's route, the most cells between knots. They differ, so that the knots do too. */
const KNOT_CELLS = [8, 5];
/** A curve may begin this many knots back. */
const SPANS = [1, 2, 3, 4, 5, 6, 8, 11, 15, 22, 32];
/** How many curves between two knots are traced. */
const TRIES = 2;
/** A curve must save this many seconds. */
const MIN_SAVING = 1e-3;
/** The shares of `cornerRadius` that are tried. */
const RADIUS_SHARES = [1, 0.5, 0.25];
/** Knots lie at least this many cells apart, however tight the arcs are. */
const LEAST_SPACING_CELLS = 1;

/** The cheapest known way to a knot. */
interface Arrival {
  pose: Waypoint;
  cost: number;
  gear: Gear;
  /** The arrival before, and the legs from there. */
  previous?: Arrival;
  legs: Route;
}

export class CurveSmoother {
  readonly #graph: Graph;
  readonly #tracer: Tracer;
  readonly #arcTracer: ArcTracer;
  readonly #costs: Costs;

  constructor(graph: Graph, tracer: Tracer, costs: Costs) {
    this.#graph = graph;
    this.#tracer = tracer;
    this.#arcTracer = new ArcTracer(graph, tracer);
    this.#costs = costs;
  }

  /** Shortens a car's route. With a `goalYaw` of NaN, it may end at another heading. */
  shorten(route: Route, goalYaw: number): Route {
    const radius = this.#graph.robot.minTurningRadius;
    const { cellSize } = this.#graph.settings;
    let shortened = route;
    for (const cells of KNOT_CELLS) {
      shortened = this.#cheapestChain(
        this.#withKnots(shortened, cells * cellSize),
        [radius],
        cells * cellSize,
        goalYaw,
      );
    }
    return shortened;
  }

  /** Rounds the corners of a route of turns on the spot and straight moves. Its first and last turns stay. */
  roundCorners(route: Route, radius: number): Route {
    if (route.length < 3) return route;
    const spacing = Math.max(radius / 2, LEAST_SPACING_CELLS * this.#graph.settings.cellSize);
    const turned = { ...route[0], yaw: route[1].yaw };
    const radii = RADIUS_SHARES.map((share) => share * radius);
    const knotted = this.#withKnots([turned, ...route.slice(1)], spacing);
    return [route[0], ...this.#cheapestChain(knotted, radii, 0, route.at(-1)!.yaw)];
  }

  /** The same route, with poses along its straights, and in the middle and at the end of its turns on the spot. */
  #withKnots(route: Route, spacing: number): Route {
    const knotted = [route[0]];
    for (const to of route.slice(1)) {
      const from = knotted.at(-1)!;
      if (!to.isSteered) {
        const { x, y, sector } = from;
        const turn = this.#graph.arcYaws.turn(this.#graph.sectorArcs[sector], from.yaw, to.yaw);
        if (Math.abs(turn) > NEGLIGIBLE)
          knotted.push({ x, y, yaw: from.yaw + turn / 2, sector }, { x, y, yaw: to.yaw, sector });
        const parts = Math.ceil(distance(to.x - x, to.y - y) / spacing);
        const dx = (to.x - x) / parts;
        const dy = (to.y - y) / parts;
        for (let part = 1; part < parts; part++) {
          const last = knotted.at(-1)!;
          const next = this.#tracer.trace(last, dx, dy, 0);
          if (next === NOWHERE) break;
          knotted.push({ x: x + part * dx, y: y + part * dy, yaw: to.yaw, sector: next });
        }
      }
      knotted.push(to);
    }
    return knotted;
  }

  /** Poses become knots where they are about `spacing` apart, and wherever the robot changes direction. */
  #cheapestChain(route: Route, radii: number[], spacing: number, goalYaw: number): Route {
    const arrivals: Arrival[] = [{ pose: route[0], cost: 0, gear: 0, legs: [] }];
    let first = 1;
    for (let i = 1; i < route.length; i++) {
      const previous = arrivals.at(-1)!;
      const pose = route[i];
      const isLast = i === route.length - 1;
      const onward = isLast ? 0 : gearOf(pose, route[i + 1]);
      const isFar = distance(pose.x - previous.pose.x, pose.y - previous.pose.y) >= spacing / 2;
      if (!isFar && onward === gearOf(route[i - 1], pose)) continue;

      let best = this.#follow(previous, route.slice(first, i + 1));
      const target = isLast && Number.isNaN(goalYaw) ? { ...pose, yaw: NaN } : pose;
      for (const span of SPANS) {
        if (span > arrivals.length) break;
        for (const radius of radii) best = this.#improve(best, arrivals.at(-span)!, target, onward, radius, radii[0]);
      }
      arrivals.push(best);
      first = i + 1;
    }

    const stretches: Route[] = [];
    for (let arrival = arrivals.at(-1); arrival; arrival = arrival.previous) stretches.push(arrival.legs);
    return dropStraightPoses([route[0], ...stretches.reverse().flat()]);
  }

  /** Goes on from an arrival along legs of the route itself. */
  #follow(previous: Arrival, legs: Route): Arrival {
    const costs = this.#costs;
    let { pose, cost, gear } = previous;
    for (const to of legs) {
      const turn = to.isSteered
        ? 0
        : Math.abs(this.#graph.arcYaws.turn(this.#graph.sectorArcs[pose.sector], pose.yaw, to.yaw));
      if (turn > NEGLIGIBLE) cost += turn * costs.secondsPerRadian + costs.secondsPerStop;
      cost += costs.leg(pose, to) + legPenalty(this.#graph, this.#tracer, costs, pose, to);
      const next = gearOf(pose, to) || gear;
      cost += costs.cusp(gear, next);
      gear = next;
      pose = to;
    }
    return { pose, cost, gear, previous, legs };
  }

  /** The better of an arrival and a curve from an earlier one, for a robot that drives on in the gear `onward`. */
  #improve(best: Arrival, previous: Arrival, to: MeshPose, onward: Gear, radius: number, wanted: number): Arrival {
    const costs = this.#costs;
    const { pose: from } = previous;
    const budget = best.cost + costs.cusp(best.gear, onward) - previous.cost - MIN_SAVING;
    const leastTurn = Math.abs(wrap(to.yaw - from.yaw)) || 0;
    if (distance(to.x - from.x, to.y - from.y) * costs.secondsPerMetre + leastTurn * costs.secondsPerRadian >= budget)
      return best;

    for (const { arcs, cost } of curvesBetween(costs, { from, gear: previous.gear, to, radius, budget }).slice(
      0,
      TRIES,
    )) {
      const gear = Math.sign(arcs.at(-1)?.length ?? previous.gear);
      // A tighter arc is shorter, so it is charged for more than it saves.
      const turned = arcs.reduce((sum, { turn }) => sum + Math.abs(turn), 0);
      const tightness = turned * (wanted - radius) * costs.secondsPerMetre;
      const slack = budget - cost - tightness - costs.cusp(gear, onward);
      const legs = slack > 0 && this.#arcTracer.join(from, arcs, to);
      if (!legs) continue;
      const penalty = penaltyOf(this.#graph, this.#tracer, costs, [from, ...legs]);
      if (penalty >= slack) continue;
      return { pose: legs.at(-1)!, cost: previous.cost + cost + tightness + penalty, gear, previous, legs };
    }
    return best;
  }
}
