// Answers a query: puts its ends on the mesh, has a route planned between them, and makes a path of that. The stages
// of the planning itself are in stages.ts.
import type { Goal, Point, Pose } from '../base/pose.ts';
import { closestPoints } from '../navmesh/closest.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { LinkGraph } from '../navmesh/link-graph.ts';
import { EPSILON, type MeshPose, nearestMeshPose } from '../navmesh/locate.ts';
import { Tracer } from '../navmesh/tracer.ts';
import { circumradius } from '../robot/footprint.ts';
import { unwedged } from './drives/wedged.ts';
import { metresFromMeshPose, snapEnds } from './ends.ts';
import { frontierGoal } from './frontier-goal.ts';
import { Heuristic } from './heuristic.ts';
import { planItinerary, type StagePaths } from './itinerary.ts';
import { Costs } from './motion.ts';
import { Narrowness } from './narrowness.ts';
import type { PlanOptions } from './options.ts';
import type { Path, TimedPose } from './path.ts';
import type { Limits, SearchSpace } from './search.ts';
import { States } from './states.ts';

export type PlanStatus =
  'ok' | 'unconfirmed' | 'partial' | 'unreachable' | 'start-off-mesh' | 'goal-off-mesh' | 'limit-reached';

/** Without a path, `poses` is empty and `cost` and `length` are infinite. */
export interface Plan extends Path {
  status: PlanStatus;
  /**
   * If the search fell short, why: it ran into one of the two limits, or gave up. There may still be a way.
   * If the path stops short of assumed ground, what has not been seen: the way ahead, or the robot's own place.
   */
  reason?: 'time-limit' | 'max-expansions' | 'gave-up' | 'unseen-ahead' | 'unseen-start';
  /** The rest of the way, from where `poses` ends. It leads over assumed ground, and must not be driven yet. */
  ahead?: TimedPose[];
  /** How far the start and the goal moved to get onto the mesh, in metres, if they got there. */
  snapped: { start?: number; goal?: number };
  /** Where the start's and the goal's components come closest, when they differ. Worked out when it is read. */
  readonly closest?: [Point, Point];
  /** The path after each of ASA's stages, on request. */
  stages?: StagePaths;
  /** How long planning took. */
  ms: number;
}

/** What a query that begins now may spend. */
export function searchLimitsOf({ timeLimit, maxExpansions }: Required<PlanOptions>): Limits {
  return { deadline: performance.now() + timeLimit, maxExpansions, expansions: 0 };
}

/** Plans on one graph, whatever in it is only assumed, with memory that is kept from query to query. */
export class Planner {
  readonly space: SearchSpace;
  readonly links: LinkGraph;
  readonly #frontiers?: Float64Array;

  constructor(graph: Graph, links: LinkGraph, frontiers?: Float64Array) {
    this.#frontiers = frontiers;
    this.links = links;
    // Stricter than the mesh's own test, so that a path still passes that after rounding.
    const tracer = new Tracer(graph, EPSILON / 100);
    const narrowness = new Narrowness(graph, tracer);
    this.space = { graph, tracer, narrowness, states: new States(graph), heuristic: new Heuristic(graph, narrowness) };
  }

  plan(from: Pose, to: Goal, options: Required<PlanOptions>, limits = searchLimitsOf(options)): Plan {
    const began = performance.now();
    const plan: Plan = { status: 'ok', cost: Infinity, length: Infinity, poses: [], snapped: {}, ms: 0 };
    plan.status = this.#solve(from, to, options, limits, plan);
    plan.ms = performance.now() - began;
    return plan;
  }

  /** Whether both ends get onto the mesh, and the first leads to the second. It takes no search. */
  connects(from: Pose, to: Goal, { closed, snap }: Required<PlanOptions>): boolean {
    const links = this.links.closing(closed);
    const { start, goal } = snapEnds(this.space.graph, links, from, to, snap);
    return Boolean(start && goal && links.leadsFrom(start.sector, goal.sector));
  }

  /** Puts the start and the goal on the mesh, and fills in the plan. */
  #solve(from: Pose, to: Goal, options: Required<PlanOptions>, limits: Limits, plan: Plan): PlanStatus {
    const { graph, tracer } = this.space;
    const costs = Costs.of(graph.robot, options);
    /** An end is freed from a corner only within the distance that it may move. */
    const drivable = (end: MeshPose, asked: Point, reach: number) => {
      const moved = costs.stepsSideways ? end : unwedged(graph, tracer, end);
      return metresFromMeshPose(graph, moved, asked) <= reach ? moved : end;
    };
    const links = this.links.closing(options.closed);
    const ends = snapEnds(graph, links, from, to, options.snap);
    if (!ends.start) return 'start-off-mesh';
    const start = drivable(ends.start, from, options.snap);
    plan.snapped.start = metresFromMeshPose(graph, start, from);
    const startComponent = graph.componentOf(start.sector);
    const reached = links.componentsFrom(start.sector);
    const isReachable = (sector: number) => reached.has(graph.componentOf(sector));

    const nearest = ends.goal && drivable(ends.goal, to, options.snap);
    if (nearest) plan.snapped.goal = metresFromMeshPose(graph, nearest, to);
    let goal = nearest;
    const isGoalConnected = nearest && isReachable(nearest.sector);
    if (!isGoalConnected) {
      if (nearest) {
        defineLazily(plan, 'closest', () => closestPoints(graph, startComponent, graph.componentOf(nearest.sector)));
      }
      if (!options.partial) return nearest ? 'unreachable' : 'goal-off-mesh';
      const nearestWithin = (reach: number) => nearestMeshPose(graph, { ...to, yaw: undefined }, reach, isReachable);
      const frontiers = this.#frontiers;
      const instead =
        nearestWithin(circumradius(graph.robot.footprint) + options.snap) ??
        (frontiers?.length ? frontierGoal(this.space, links, { start, goal: to, costs, frontiers }) : undefined) ??
        nearestWithin(Infinity)!;
      goal = drivable(instead, to, Infinity);
    }

    const query = { start, goal: goal!, costs, limits, partial: options.partial };
    const { end, path, stages } = planItinerary(this.space, links, query, options);
    Object.assign(plan, path, stages && { stages });

    if (end === 'goal') return isGoalConnected ? 'ok' : 'partial';
    plan.reason = end;
    return end === 'gave-up' && path ? 'partial' : 'limit-reached';
  }
}

function defineLazily<T>(target: object, key: string, compute: () => T): void {
  let value: T | undefined;
  const get = () => {
    value ??= compute();
    return value;
  };
  Object.defineProperty(target, key, { enumerable: true, get });
}
