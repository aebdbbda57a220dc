// A route from the goal to the start, played backward, is a route from the start to the goal. So a search may begin at
// either end, and the choice matters: it feels its way out of a tight spot far more easily than into one.
//
// The search begins at the tighter end. If it gives up, or its route is slow for its length, the other end is tried
// too, and the better route is kept. Neither choice depends on which end is called the start, so the way back is the
// same as the way there, unless reversing costs extra.
import { wrap } from '../base/angles.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import { distance, gearOf, type Route, routeCost } from './motion.ts';
import { penaltyOf } from './penalties.ts';
import { type Query, queryWith, type SearchSpace } from './search.ts';
import { type Result, runStages, runSweep } from './stages.ts';

/** A route is worth a second search if it costs this many times what its length and its ends demand. */
const DOUBTFUL_RATIO = 1.2;
/** With a route in hand, the second search stops when the two together have expanded this many states. */
const SHARED_EXPANSIONS = 2000;

export function planFromEitherEnd(space: SearchSpace, query: Query): Result {
  const result = runFromEitherEnd(space, query);
  if (result.end !== 'gave-up' || space.graph.robot.minTurningRadius || query.costs.gears.length > 1) return result;
  const swept = runSweep(space, query);
  return swept.end === 'goal' || !result.routes ? swept : result;
}

function runFromEitherEnd(space: SearchSpace, query: Query): Result {
  const { start, goal, limits } = query;
  // A goal without a yaw is no pose to begin at.
  if (Number.isNaN(goal.yaw)) return runStages(space, query);

  // Only a search from the start has a route to show if it falls short.
  const beginsAtGoal = !query.partial && isTighter(space.graph, goal, start);
  const [runFirst, runSecond] = beginsAtGoal ? [runFromGoal, runStages] : [runStages, runFromGoal];
  const expandedBefore = limits.expansions;
  const first = runFirst(space, query);
  if (first.end === 'gave-up') {
    const second = runSecond(space, query);
    return second.end === 'goal' || !first.routes ? second : first;
  }
  if (first.end !== 'goal') return first;

  const route = first.routes!.smoothed;
  const cost = costOf(space, query, route);
  const { maxExpansions } = limits;
  const shared = Math.min(maxExpansions, expandedBefore + SHARED_EXPANSIONS);
  if (cost <= DOUBTFUL_RATIO * leastCost(query, route) || limits.expansions >= shared) return first;
  limits.maxExpansions = shared;
  const second = runSecond(space, query);
  limits.maxExpansions = maxExpansions;
  return second.end === 'goal' && costOf(space, query, second.routes!.smoothed) < cost ? second : first;
}

/** All that the planner charges for a route: its motion, its penalties, and a car's changes of direction. */
function costOf({ graph, tracer }: SearchSpace, { goal, costs }: Query, route: Route): number {
  let cost = routeCost(graph, costs, route, goal.yaw) + penaltyOf(graph, tracer, costs, route);
  for (let i = 2; graph.robot.minTurningRadius && i < route.length; i++) {
    cost += costs.cusp(gearOf(route[i - 2], route[i - 1]), gearOf(route[i - 1], route[i]));
  }
  return cost;
}

/** The time for a route's length at full speed, and for the turn between its ends. */
function leastCost({ start, goal, costs }: Query, route: Route): number {
  let metres = 0;
  for (let i = 1; i < route.length; i++) metres += distance(route[i].x - route[i - 1].x, route[i].y - route[i - 1].y);
  return metres * costs.secondsPerMetre + Math.abs(wrap(goal.yaw - start.yaw)) * costs.secondsPerRadian;
}

/** Whether the first pose has less room to turn. Ties are broken in a way that does not depend on their order. */
function isTighter({ arcYaws, sectorArcs }: Graph, a: MeshPose, b: MeshPose): boolean {
  const reachOf = ({ sector }: MeshPose) => Math.min(arcYaws.reachOf(sectorArcs[sector]), Math.PI);
  return (reachOf(a) - reachOf(b) || a.x - b.x || a.y - b.y || a.yaw - b.yaw) < 0;
}

function runFromGoal(space: SearchSpace, query: Query): Result {
  const { start, goal, costs } = query;
  const backward = queryWith(query, { start: goal, goal: start, costs: costs.reversed(), partial: false });
  const { end, routes } = runStages(space, backward);
  if (!routes) return { end };
  const back = (route: Route) => reversed(route, start.yaw);
  const { found, pulled, refined, smoothed } = routes;
  return {
    end,
    routes: { found: back(found), pulled: back(pulled), refined: back(refined), smoothed: back(smoothed) },
  };
}

/** The same motion backward, beginning with the yaw that the route turns to at its end. */
function reversed(route: Route, lastYaw: number): Route {
  const { x, y, sector } = route.at(-1)!;
  const back: Route = [{ x, y, yaw: lastYaw, sector }];
  for (let i = route.length - 1; i > 0; i--) {
    const { isSteered, yaw } = route[i];
    const to = route[i - 1];
    back.push({ x: to.x, y: to.y, yaw: isSteered ? to.yaw : yaw, sector: to.sector, isSteered });
  }
  return back;
}
