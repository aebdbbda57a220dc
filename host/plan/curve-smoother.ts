// Smooths a car's route, by replacing stretches of it with arcs and straights.
//
// Some poses along the route are its *knots*. A knot can be reached along the route, or by a Reeds-Shepp curve from
// 1, 2, 4 or more knots back. Dynamic programming finds the cheapest chain of such stretches.
import { wrap } from '../base/angles.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import { ArcTracer } from './drives/arc-tracer.ts';
import { curvesBetween } from './drives/reeds-shepp.ts';
import {
  distance,
  dropStraightPoses,
  type Gear,
  gearOf,
  grainOf,
  MIN_SAVING,
  type Route,
  type Waypoint,
} from './motion.ts';
import type { Setting } from './search-space.ts';

/** The cheapest known way to a knot. */
interface Arrival {
  pose: Waypoint;
  cost: number;
  gear: Gear;
  /** The arrival before, and the legs from there. */
  previous?: Arrival;
  legs: Route;
}

/** With a `goalYaw` of NaN, the route may end at another heading. */
export function smoothCurves(setting: Setting, route: Route, goalYaw: number): Route {
  const spacing = 2 * grainOf(setting.graph);
  return cheapestChain(setting, withKnots(setting, route, spacing), spacing, goalYaw);
}

/** The same route, with poses along its straights. Those lie ever farther apart toward a straight's middle. */
function withKnots({ tracer }: Setting, route: Route, spacing: number): Route {
  return route.flatMap((to, i) => {
    const from = route[i - 1];
    if (!from || to.isSteered) return to;
    const length = distance(to.x - from.x, to.y - from.y);
    const near: number[] = [];
    for (let metres = spacing; metres < length / 2; metres *= 2) near.push(metres);
    const places = [...near, ...near.map((metres) => length - metres).reverse()];
    return [...places.flatMap((along) => tracer.moved(from, gearOf(from, to) * along) ?? []), to];
  });
}

/** Poses become knots where they are `spacing` apart, and wherever the robot changes direction. */
function cheapestChain(setting: Setting, route: Route, spacing: number, goalYaw: number): Route {
  const arrivals: Arrival[] = [{ pose: route[0], cost: 0, gear: 0, legs: [] }];
  for (let i = 1, first = 1; i < route.length; i++) {
    const previous = arrivals.at(-1)!;
    const pose = route[i];
    const isLast = i === route.length - 1;
    const onward = isLast ? 0 : gearOf(pose, route[i + 1]);
    const isFar = distance(pose.x - previous.pose.x, pose.y - previous.pose.y) >= 0.99 * spacing;
    if (!isFar && onward === gearOf(route[i - 1], pose)) continue;

    let best = follow(setting, previous, route.slice(first, i + 1));
    const target = isLast && Number.isNaN(goalYaw) ? { ...pose, yaw: NaN } : pose;
    for (let span = 1; span <= arrivals.length; span *= 2)
      best = improve(setting, best, arrivals.at(-span)!, target, onward);
    arrivals.push(best);
    first = i + 1;
  }

  const stretches: Route[] = [];
  for (let arrival = arrivals.at(-1); arrival; arrival = arrival.previous) stretches.push(arrival.legs);
  return dropStraightPoses([route[0], ...stretches.reverse().flat()]);
}

/** Goes on from an arrival along legs of the route itself. */
function follow({ costs, penalties }: Setting, previous: Arrival, legs: Route): Arrival {
  let { pose, cost, gear } = previous;
  cost += penalties.ofLegs(pose, gear, legs);
  for (const to of legs) {
    const next = gearOf(pose, to) || gear;
    cost += costs.leg(pose, to) + costs.cusp(gear, next);
    [pose, gear] = [to, next];
  }
  return { pose, cost, gear, previous, legs };
}

/** The better of an arrival and a curve from an earlier one, for a robot that drives on in the gear `onward`. */
function improve(setting: Setting, best: Arrival, previous: Arrival, to: MeshPose, onward: Gear): Arrival {
  const { graph, tracer, costs, penalties } = setting;
  const { pose: from } = previous;
  const [radius] = penalties.radii;
  const budget = best.cost + costs.cusp(best.gear, onward) - previous.cost - MIN_SAVING;
  const leastTurn = Math.abs(wrap(to.yaw - from.yaw)) || 0;
  if (distance(to.x - from.x, to.y - from.y) * costs.secondsPerMetre + leastTurn * costs.secondsPerRadian >= budget)
    return best;

  for (const { arcs, cost } of curvesBetween(costs, { from, gear: previous.gear, to, radius, budget })) {
    const gear = Math.sign(arcs.at(-1)?.length ?? previous.gear);
    const slack = budget - cost - costs.cusp(gear, onward);
    const legs = slack > 0 && new ArcTracer(graph, tracer).join(from, arcs, to);
    const penalty = legs ? penalties.ofLegs(from, previous.gear, legs, slack) : Infinity;
    if (legs && penalty < slack)
      return { pose: legs.at(-1)!, cost: previous.cost + cost + penalty, gear, previous, legs };
  }
  return best;
}
