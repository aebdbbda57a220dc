// From a query to a route, by the paper's ASA strategy, which stands for A*, string pulling, A*. The first A* finds a
// corridor, string pulling straightens the route in it, and the second A* chooses the yaws. A smoother comes last.
import { smoothCurves } from './curve-smoother.ts';
import { Car } from './drives/car.ts';
import { shuffleSideSteps } from './drives/shuffle.ts';
import { Sweep } from './drives/sweep.ts';
import { PATIENCE, TurnAndGo } from './drives/turn-and-go.ts';
import { waypointsOn } from './drives/waypoints.ts';
import { withRunOuts } from './following.ts';
import { pullString } from './funnel.ts';
import { type Gear, type Route, routeCost, UNFOLLOWED_METRES } from './motion.ts';
import type { SearchSpace, Setting } from './search-space.ts';
import { type Ending, EXACTLY, type Query, queryWith, search } from './search.ts';
import { shorten, smooth } from './smoother.ts';
import { NO_GATE } from './states.ts';
import { TimeToGo } from './time-to-go.ts';
import { searchYaws } from './yaw-search.ts';

/** A car needs room to turn, so the route that guides it keeps this many turning radii from walls if no other room is asked for. */
const GUIDE_ROOM = 0.25;
/** The patience of a search that has another to fall back on. */
const BRIEFLY = PATIENCE / 20;

export interface Result {
  end: Ending;
  /** The route after each stage. There are none if the search fell short, unless the query is `partial`. */
  routes?: Record<'found' | 'pulled' | 'refined' | 'smoothed', Route>;
  /** The heading that they turn to at their end, or NaN. */
  lastYaw?: number;
}

export function runStages(space: SearchSpace, query: Query): Result {
  // Until the end, a drive that may reverse is planned with side steps, at the price of shuffling.
  const setting = space.under(query.costs.withShuffles());
  const timeToGo = new TimeToGo(setting, [query.start], query.goal);
  if (!timeToGo.wayFromStart(query.limits.deadline))
    return query.partial ? resultOf('time-limit', [query.start]) : { end: 'time-limit' };
  if (space.graph.robot.minTurningRadius) return runForCar(space, timeToGo, query);
  const inOneGear = runInOneGear(space, timeToGo, query);
  if (inOneGear?.routes) return inOneGear;
  const result = runAsa(setting, timeToGo, query);
  const { routes, lastYaw } = result;
  if (!routes || setting.costs === query.costs) return result;

  // The side steps that are left become shuffles.
  const shuffled = shuffleSideSteps(space.graph, space.tracer, query.costs, routes.smoothed);
  if (!shuffled) return { end: 'gave-up' };
  if (shuffled !== routes.smoothed) routes.smoothed = shorten(space.under(query.costs), shuffled, lastYaw!);
  return result;
}

/**
 * Many controllers of a differential drive never reverse. So one that can turn at both ends first tries to keep to its
 * preferred gear, unless the roadmap has all of the way in the other, or a far quicker way with both.
 */
function runInOneGear(space: SearchSpace, withBoth: TimeToGo, query: Query): Result | undefined {
  const { graph } = space;
  const { start, goal, costs, limits } = query;
  const canTurn = graph.isOpen(start.sector) && graph.isOpen(goal.sector);
  if (!costs.keepAway || costs.stepsSideways || costs.gears.length < 2 || !canTurn) return undefined;
  const gears = new Set<Gear>();
  const quickest = withBoth.wayFromStart()!;
  for (let way = quickest; way.next; way = way.next) gears.add(way.gear);
  if (!gears.has(costs.preferredGear)) return undefined;

  const setting = space.under(costs.inPreferredGear());
  const timeToGo = gears.size > 1 ? new TimeToGo(setting, [start], goal) : withBoth;
  const seconds = timeToGo.wayFromStart(limits.deadline)?.seconds ?? Infinity;
  if (seconds > quickest.seconds + costs.detour(UNFOLLOWED_METRES, 0)) return undefined;
  return runAsa(setting, timeToGo, queryWith(query, { partial: false }), BRIEFLY);
}

function runAsa(setting: Setting, timeToGo: TimeToGo, query: Query, patience = PATIENCE): Result {
  const { graph, costs, penalties } = setting;

  // 1. A* finds a corridor, along the roadmap's way.
  const { end, corridor, lastYaw } = search(setting, new TurnAndGo(setting, timeToGo, query, patience), query);
  if (end !== 'goal' && !query.partial) return { end };
  const { route: found, gates } = corridor;
  if (end !== 'goal') {
    found.push(found.at(-1)!);
    gates.push(NO_GATE);
  }

  // 2. String pulling straightens the route.
  const pulled = pullString(graph, corridor);

  // 3. A second A* chooses the yaws.
  const refined = searchYaws(setting, { route: pulled, gates }, lastYaw) ?? found;

  // The smoother starts from the cheapest of the three.
  const costOf = (route: Route) =>
    routeCost(graph, costs, route, lastYaw) + (graph.slowdowns ? penalties.ofLegs(route[0], 0, route.slice(1)) : 0);
  const cheapest = [found, pulled, refined].reduce((a, b) => (costOf(b) < costOf(a) ? b : a));
  return { end, routes: { found, pulled, refined, smoothed: smooth(setting, cheapest, lastYaw) }, lastYaw };
}

/** The route of a robot that turns on the spot guides the search for a car, whose own smoother follows. */
function runForCar(space: SearchSpace, timeToGo: TimeToGo, query: Query): Result {
  const { graph, tracer } = space;
  const forGuide = space.under(query.costs.asGuide(query.costs.keepAway || GUIDE_ROOM * graph.robot.minTurningRadius));
  const guide = runAsa(forGuide, timeToGo, queryWith(query, { tolerance: EXACTLY, partial: false }), BRIEFLY).routes
    ?.smoothed;

  const setting = space.under(query.costs);
  const car = new Car(setting, timeToGo, query, guide ? waypointsOn(tracer, guide, setting.penalties.radii[0]) : []);
  const { end, corridor, lastYaw } = search(setting, car, query);
  if (end !== 'goal' && !query.partial) return { end };
  const found = car.routeOf(corridor);
  const smoothed = smoothCurves(setting, found, lastYaw);
  return resultOf(end, found, query.costs.keepAway ? withRunOuts(tracer, smoothed) : smoothed, lastYaw);
}

/** The last resort of a robot that turns on the spot and has one gear. It has no route to show if it falls short. */
export function runSweep(space: SearchSpace, query: Query): Result {
  const { costs, start, goal, limits } = query;
  const setting = space.under(costs);
  const timeToGo = new TimeToGo(setting, [start], goal);
  if (!timeToGo.wayFromStart(limits.deadline)) return { end: 'time-limit' };
  const sweep = new Sweep(setting, timeToGo, query);
  const { end, corridor } = search(setting, sweep, queryWith(query, { tolerance: EXACTLY }));
  if (end !== 'goal') return { end };
  const found = sweep.routeOf(corridor);
  if (routeCost(space.graph, costs, found, goal.yaw) === Infinity) return { end: 'gave-up' };
  return resultOf(end, found, smooth(setting, found, goal.yaw), goal.yaw);
}

function resultOf(end: Ending, found: Route, smoothed = found, lastYaw = NaN): Result {
  return { end, routes: { found, pulled: found, refined: found, smoothed }, lastYaw };
}
