// From a query to a route, by the paper's ASA strategy, which stands for A*, string pulling, A*. The first A* finds a
// corridor of sectors, string pulling straightens the route in it, and the second A* chooses the yaws. A smoother comes
// last.
import type { MeshPose } from '../navmesh/locate.ts';
import { CurveSmoother } from './curve-smoother.ts';
import { Car } from './drives/car.ts';
import { shuffleSideSteps } from './drives/shuffle.ts';
import { Sweep } from './drives/sweep.ts';
import { TurnAndGo } from './drives/turn-and-go.ts';
import { pullString } from './funnel.ts';
import { type Route, routeCost } from './motion.ts';
import { penaltyOf } from './penalties.ts';
import { type Ending, type Query, queryWith, search, type SearchSpace } from './search.ts';
import { Smoother } from './smoother.ts';
import { type Corridor, NO_GATE } from './states.ts';
import { searchYaws } from './yaw-search.ts';

export interface Result {
  end: Ending;
  /** The route after each stage. There are none if the search fell short, unless the query is `partial`. */
  routes?: Record<'found' | 'pulled' | 'refined' | 'smoothed', Route>;
}

export function runStages(space: SearchSpace, query: Query): Result {
  return space.graph.robot.minTurningRadius ? runForCar(space, query) : runForTurnAndGo(space, query);
}

function runForTurnAndGo(space: SearchSpace, query: Query): Result {
  const { graph, tracer, states } = space;
  // Until the end, a differential drive that may reverse is planned with side steps, at the price of shuffling.
  const costs = query.costs.withShuffles();
  const relaxed = queryWith(query, { costs });

  // 1. A* finds a corridor.
  const { end, corridor } = search(space, new TurnAndGo(space, relaxed), relaxed);
  if (end !== 'goal' && !query.partial) return { end };
  const goal = end === 'goal' ? query.goal : endEarly(corridor);
  const found = corridor.route;

  // 2. String pulling straightens the route.
  const pulled = pullString(graph, found);

  // 3. A second A* chooses the yaws.
  const refined =
    searchYaws(graph, states, { route: pulled, gates: corridor.gates }, queryWith(relaxed, { goal })) ?? found;

  // The smoother starts from the cheapest of the three.
  const costOf = (route: Route) =>
    routeCost(graph, costs, route, goal.yaw) + (graph.slowdowns ? penaltyOf(graph, tracer, costs, route) : 0);
  const cheapest = [found, pulled, refined].reduce((a, b) => (costOf(b) < costOf(a) ? b : a));
  let smoothed = new Smoother(graph, tracer, cheapest, { costs, goalYaw: goal.yaw }).run();

  // The side steps that are left become shuffles.
  if (costs !== query.costs) {
    const shuffled = shuffleSideSteps(graph, tracer, query.costs, smoothed);
    if (!shuffled) return { end: 'gave-up' };
    if (shuffled !== smoothed) {
      smoothed = new Smoother(graph, tracer, shuffled, { costs: query.costs, goalYaw: goal.yaw }).run();
    }
  }
  return { end, routes: { found, pulled, refined, smoothed } };
}

/** The last resort of a robot that turns on the spot and has one gear. It has no route to show if it falls short. */
export function runSweep(space: SearchSpace, query: Query): Result {
  const { costs, goal } = query;
  const sweep = new Sweep(space, query);
  const { end, corridor } = search(space, sweep, query);
  if (end !== 'goal') return { end };
  const found = sweep.routeOf(corridor);
  if (routeCost(space.graph, costs, found, goal.yaw) === Infinity) return { end: 'gave-up' };
  const smoothed = new Smoother(space.graph, space.tracer, found, { costs, goalYaw: goal.yaw }).run();
  return { end, routes: { found, pulled: found, refined: found, smoothed } };
}

/** String pulling and a new choice of yaws would break a car's arcs, so its smoother follows the search. */
function runForCar(space: SearchSpace, query: Query): Result {
  const car = new Car(space, query);
  const { end, corridor } = search(space, car, query);
  if (end !== 'goal' && !query.partial) return { end };
  const found = car.routeOf(corridor);
  const smoother = new CurveSmoother(space.graph, space.tracer, query.costs);
  const smoothed = smoother.shorten(found, end === 'goal' ? query.goal.yaw : NaN);
  return { end, routes: { found, pulled: found, refined: found, smoothed } };
}

/** Ends a corridor that fell short of the goal where it stands. Returns that pose as a goal with a free heading. */
function endEarly({ route, gates }: Corridor): MeshPose {
  const last = route.at(-1)!;
  route.push(last);
  gates.push(NO_GATE);
  return { ...last, yaw: NaN };
}
