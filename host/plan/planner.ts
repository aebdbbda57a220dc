import { closestPoints } from '../navmesh/closest.ts';
import type { Graph } from '../navmesh/graph.ts';
import { EPSILON, nearestPlace, type Place, pointOf } from '../navmesh/locate.ts';
import { Tracer } from '../navmesh/tracer.ts';
import type { Goal, Point, Pose } from '../pose.ts';
import { pullString } from './funnel.ts';
import { Costs, type Route, routeCost } from './motion.ts';
import type { PlanOptions } from './options.ts';
import { type Path, pathOf } from './path.ts';
import { type Query, Search } from './search.ts';
import { Smoother } from './smooth.ts';
import { type Corridor, NO_GATE, States } from './states.ts';
import { searchYaws } from './yaw-search.ts';

export type PlanStatus = 'ok' | 'partial' | 'unreachable' | 'start-off-mesh' | 'goal-off-mesh' | 'limit-reached';

/** Without a path, `poses` is empty and `cost` and `length` are infinite. */
export interface Plan extends Path {
  status: PlanStatus;
  /** How far each end moved to get onto the mesh, in metres, if it got there. */
  snapped: { start?: number; goal?: number };
  /** Where the start's and the goal's components come closest, when they differ. Worked out when it is read. */
  readonly closest?: [Point, Point];
  /** The path after each of ASA's stages, on request. */
  stages?: { search: Path; pulled: Path; refined: Path };
  /** How long planning took. */
  ms: number;
}

/** Plans on one mesh, with memory that is kept from query to query. */
export class Planner {
  readonly #graph: Graph;
  readonly #states: States;
  readonly #search: Search;
  /** Stricter than the mesh's own test, so that a path still passes that after rounding. */
  readonly #tracer: Tracer;

  constructor(graph: Graph) {
    this.#graph = graph;
    this.#states = new States(graph);
    this.#search = new Search(graph, this.#states);
    this.#tracer = new Tracer(graph, EPSILON / 100);
  }

  plan(from: Pose, to: Goal, options: Required<PlanOptions>): Plan {
    const began = performance.now();
    const plan: Plan = { status: 'ok', cost: Infinity, length: Infinity, poses: [], snapped: {}, ms: 0 };
    plan.status = this.#solve(from, to, options, began + options.timeLimit, plan);
    plan.ms = performance.now() - began;
    return plan;
  }

  #solve(from: Pose, to: Goal, options: Required<PlanOptions>, deadline: number, plan: Plan): PlanStatus {
    const graph = this.#graph;
    const start = nearestPlace(graph, from, options.snap);
    if (!start) return 'start-off-mesh';
    plan.snapped.start = this.#distance(start, from);
    const isReachable = (sector: number) => graph.componentOf(sector) === graph.componentOf(start.sector);

    const nearest = nearestPlace(graph, to, options.snap);
    // On an edge, another component may be just as near.
    let goal = nearest && !isReachable(nearest.sector) ? nearestPlace(graph, to, options.snap, isReachable) : nearest;
    if (nearest) plan.snapped.goal = this.#distance(nearest, to);
    const isWhole = goal && this.#distance(goal, to) <= plan.snapped.goal! + EPSILON;
    if (!isWhole) {
      if (nearest)
        defineLazily(plan, 'closest', () =>
          closestPoints(graph, graph.componentOf(start.sector), graph.componentOf(nearest.sector)),
        );
      if (!options.partial) return nearest ? 'unreachable' : 'goal-off-mesh';
      goal = nearestPlace(graph, { x: to.x, y: to.y, z: to.z }, Infinity, isReachable);
    }

    const query = {
      start,
      goal: goal!,
      costs: new Costs(graph.robot, options),
      deadline,
      maxExpansions: options.maxExpansions,
    };
    const { end, corridor } = this.#search.run(query);
    if (end !== 'goal') {
      if (!options.partial) return end === 'limit' ? 'limit-reached' : 'unreachable';
      query.goal = { ...corridor.route.at(-1)!, yaw: NaN };
      corridor.route.push(corridor.route.at(-1)!);
      corridor.gates.push(NO_GATE);
    }
    Object.assign(plan, this.#improve(corridor, query, options));
    return end === 'limit' ? 'limit-reached' : end === 'goal' && isWhole ? 'ok' : 'partial';
  }

  /** The stages after the search. */
  #improve(
    { route: found, gates }: Corridor,
    query: Query,
    options: Required<PlanOptions>,
  ): Path & Pick<Plan, 'stages'> {
    const graph = this.#graph;
    const { costs, goal } = query;
    const pulled = pullString(graph, found);
    const refined = searchYaws(graph, this.#states, { route: pulled, gates }, query) ?? found;

    const costOf = (route: Route) => routeCost(graph, costs, route, goal.yaw);
    const best = [found, pulled, refined].reduce((a, b) => (costOf(b) < costOf(a) ? b : a));
    const smooth = new Smoother(graph, this.#tracer, costs, options.keepAway, best, goal.yaw).run();

    const finish = (route: Route) => pathOf(graph, this.#tracer, route, goal.yaw);
    if (!options.stages) return finish(smooth);
    return { ...finish(smooth), stages: { search: finish(found), pulled: finish(pulled), refined: finish(refined) } };
  }

  #distance(place: Place, point: Point): number {
    const { x, y, z } = pointOf(this.#graph, place);
    return Math.hypot(point.x - x, point.y - y, point.z - z);
  }
}

function defineLazily<T>(target: object, key: string, compute: () => T): void {
  let value: T | undefined;
  Object.defineProperty(target, key, { enumerable: true, get: () => (value ??= compute()) });
}
