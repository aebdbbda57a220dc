// A route from the goal to the start, played backward, is a route from the start to the goal. So a search may begin at
// either end, and the choice matters: it feels its way out of a tight spot far more easily than into one.
//
// That is so for a car, and for a robot with one gear. Their search begins at the tighter end, and at the other if it gives up.
import type { Graph } from '../navmesh/graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import type { Route } from './motion.ts';
import type { SearchSpace } from './search-space.ts';
import { EXACTLY, type Query, queryWith } from './search.ts';
import { type Result, runStages, runSweep } from './stages.ts';

export function planFromEitherEnd(space: SearchSpace, query: Query): Result {
  const result = runFromEitherEnd(space, query);
  if (result.end !== 'gave-up' || space.graph.robot.minTurningRadius || query.costs.gears.length > 1) return result;
  const swept = runSweep(space, query);
  return swept.end === 'goal' || !result.routes ? swept : result;
}

function runFromEitherEnd(space: SearchSpace, query: Query): Result {
  const { start, goal, tolerance, costs } = query;
  // A goal without a yaw is no pose to begin at.
  if (Number.isNaN(goal.yaw)) return runStages(space, query);

  // Only a search from the start has a route to show if it falls short, or can end near the goal.
  const isConstrained = space.graph.robot.minTurningRadius || costs.gears.length < 2;
  const beginsAtGoal =
    isConstrained && !query.partial && !tolerance.metres && !tolerance.radians && isTighter(space.graph, goal, start);
  const [runFirst, runSecond] = beginsAtGoal ? [runFromGoal, runStages] : [runStages, runFromGoal];
  const first = runFirst(space, query);
  if (first.end !== 'gave-up') return first;
  const second = runSecond(space, query);
  return second.end === 'goal' || !first.routes ? second : first;
}

/** Whether the first pose has less room to turn. Ties are broken in a way that does not depend on their order. */
function isTighter({ arcYaws, sectorArcs }: Graph, a: MeshPose, b: MeshPose): boolean {
  const reachOf = ({ sector }: MeshPose) => Math.min(arcYaws.reachOf(sectorArcs[sector]), Math.PI);
  return (reachOf(a) - reachOf(b) || a.x - b.x || a.y - b.y || a.yaw - b.yaw) < 0;
}

function runFromGoal(space: SearchSpace, query: Query): Result {
  const { start, goal, costs } = query;
  const backward = queryWith(query, {
    start: goal,
    goal: start,
    tolerance: EXACTLY,
    costs: costs.reversed(),
    partial: false,
  });
  const { end, routes } = runStages(space, backward);
  if (!routes) return { end };
  const back = (route: Route) => reversed(route, start.yaw);
  const { found, pulled, refined, smoothed } = routes;
  return {
    end,
    lastYaw: goal.yaw,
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
