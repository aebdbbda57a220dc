// Answers a query: puts its ends on the mesh, has a path planned between them, and weighs that against the previous one.
// The stages of the planning itself are in stages.ts.
import { wrap } from '../base/angles.ts';
import { type Goal, metresBetween, type PathPose, type Point, type Pose } from '../base/pose.ts';
import { closestPoints } from '../navmesh/closest.ts';
import type { MeshData } from '../navmesh/mesh-data.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { LinkGraph } from '../navmesh/link-graph.ts';
import { EPSILON, type MeshPose, nearestMeshPose } from '../navmesh/locate.ts';
import { circumradius } from '../robot/footprint.ts';
import { checkApproach, endsStraight, planDocking } from './docking.ts';
import { unwedged } from './drives/wedged.ts';
import { metresFromMeshPose, snapEnds } from './ends.ts';
import { frontierGoal } from './frontier-goal.ts';
import { type Itinerary, planItinerary } from './itinerary.ts';
import { Costs } from './motion.ts';
import type { ResolvedPlanOptions } from './options.ts';
import { joinPaths, type TimedPose } from './path.ts';
import { defineLazily, type Plan, type PlanStatus, withoutPath } from './plan.ts';
import { CLEARLY_BETTER, mendPrevious, priceOf, restFrom } from './previous-path.ts';
import { SearchSpace } from './search-space.ts';
import type { Limits, Query } from './search.ts';
import { exitFromZones, isAtKeepOutZone } from './zone-exit.ts';

/** What a planner needs of its mesh. */
interface Ground {
  graph: Graph;
  links: LinkGraph;
  clearanceOf(poses: readonly PathPose[]): number;
}

/** What a query that begins now may spend. */
export function searchLimitsOf({ timeLimit, maxExpansions }: ResolvedPlanOptions): Limits {
  return { deadline: performance.now() + timeLimit, maxExpansions, expansions: 0 };
}

/** Plans on one graph, whatever in it is only assumed, with memory that is kept from query to query. */
export class Planner {
  readonly space: SearchSpace;
  readonly links: LinkGraph;
  readonly mesh: Ground;
  readonly #data: Pick<MeshData, 'frontiers' | 'zones'>;
  /** A copy of the last path to a goal, and what it was planned for. */
  #last?: { task: unknown; poses: TimedPose[] };

  constructor(mesh: Ground, data: Pick<MeshData, 'frontiers' | 'zones'>) {
    this.space = new SearchSpace(mesh.graph);
    this.links = mesh.links;
    this.mesh = mesh;
    this.#data = data;
  }

  plan(from: Pose, to: Goal, options: ResolvedPlanOptions, limits = searchLimitsOf(options)): Plan {
    const began = performance.now();
    checkApproach(to, options);
    const plan: Plan = withoutPath('ok');
    plan.status = this.#solve(from, to, options, limits, plan);
    const { poses } = plan;
    defineLazily(plan, 'clearance', () => this.mesh.clearanceOf(poses));
    plan.ms = performance.now() - began;
    return plan;
  }

  /** Whether both ends get onto the mesh, and the first leads to the second. It takes no search. */
  connects(from: Pose, to: Goal, options: ResolvedPlanOptions): boolean {
    const links = this.links.closing(options.closed);
    const { start, goal } = snapEnds(this.space.graph, links, from, to, options);
    return Boolean(start && goal && links.leadsFrom(start.sector, goal.sector));
  }

  /** Puts the start and the goal on the mesh, and fills in the plan. */
  #solve(from: Pose, to: Goal, options: ResolvedPlanOptions, limits: Limits, plan: Plan): PlanStatus {
    const { graph, tracer } = this.space;
    const costs = Costs.of(graph.robot, options);
    /** An end is freed from a corner only within the distance that it may move. */
    const drivable = (end: MeshPose, asked: Point, reach: number) => {
      const moved = costs.stepsSideways ? end : unwedged(graph, tracer, end);
      return metresFromMeshPose(graph, moved, asked) <= reach ? moved : end;
    };
    const links = this.links.closing(options.closed);
    const ends = snapEnds(graph, links, from, to, options);
    if (!ends.start) return this.#leaveZones(from, to, options, limits, plan);
    const start = drivable(ends.start, from, options.snap);
    noteMove(plan, 'start', metresFromMeshPose(graph, start, from), start.yaw - from.yaw);

    const nearest = ends.goal && drivable(ends.goal, to, options.snap);
    if (nearest) noteMove(plan, 'goal', metresFromMeshPose(graph, nearest, to), nearest.yaw - to.yaw!);
    const isConnected = nearest && links.leadsFrom(start.sector, nearest.sector);
    if (nearest && !isConnected)
      defineLazily(plan, 'closest', () =>
        closestPoints(graph, graph.componentOf(start.sector), graph.componentOf(nearest.sector)),
      );
    if (!isConnected && !options.partial) return nearest ? 'unreachable' : 'goal-off-mesh';
    const goal = isConnected ? nearest : drivable(this.#insteadOf(to, start, links, costs, options.snap), to, Infinity);

    // What snapping has used of a tolerance is not there to be used again.
    const tolerance = {
      metres: Math.max(options.goalTolerance - (plan.snapped.goal ?? 0), 0),
      radians: Math.max(options.yawTolerance - (plan.turned?.goal ?? 0), 0),
    };
    const query = { start, goal, tolerance, costs, limits, partial: options.partial };
    const itinerary = this.#steadily(links, query, isConnected ? options : { ...options, approach: 0 });
    if (!itinerary) plan.reason = 'approach-blocked';
    if (!itinerary) return 'goal-off-mesh';
    const { end, path, stages } = itinerary;
    Object.assign(plan, path, stages && { stages });
    if (path && (options.previous.length || options.approach))
      noteMove(plan, 'start', metresBetween(path.poses[0], from), path.poses[0].yaw - from.yaw);

    if (end === 'goal') return isConnected ? 'ok' : 'partial';
    plan.reason = end;
    return end === 'gave-up' && path ? 'partial' : 'limit-reached';
  }

  /** Where a partial path leads, if the goal is out of reach. */
  #insteadOf(to: Goal, start: MeshPose, links: LinkGraph, costs: Costs, snap: number): MeshPose {
    const { graph } = this.space;
    const { frontiers } = this.#data;
    const reached = links.componentsFrom(start.sector);
    const nearestWithin = (reach: number) =>
      nearestMeshPose(graph, { ...to, yaw: undefined }, reach, (sector) => reached.has(graph.componentOf(sector)));
    return (
      nearestWithin(circumradius(graph.robot.footprint) + snap) ??
      (frontiers?.length ? frontierGoal(this.space, links, { start, goal: to, costs, frontiers }) : undefined) ??
      nearestWithin(Infinity)!
    );
  }

  /** The previous path, unless a fresh one is clearly better. There is none if the approach is blocked. */
  #steadily(links: LinkGraph, query: Query, options: ResolvedPlanOptions): Itinerary | undefined {
    const { space } = this;
    const { previous, closed, stages } = options;
    const task = [query.goal, { ...options, previous: undefined, closed: [...closed] }];
    // A mesh never changes, so no better way has opened since this planner gave that path for this task.
    const isOwn =
      this.#last &&
      isSamePath(this.#last.poses, previous) &&
      !stages &&
      JSON.stringify(this.#last.task) === JSON.stringify(task);
    const last = isOwn ? this.#last!.poses : undefined;
    const again = last && restFrom(space, last, query.start, options.snap);
    const chosen = again?.isOnPath ? ({ end: 'goal', path: again.rest } as const) : this.#weigh(links, query, options);
    if (chosen?.end === 'goal') this.#last = { task, poses: chosen.path!.poses.map((pose) => ({ ...pose })) };
    return chosen;
  }

  #weigh(links: LinkGraph, query: Query, options: ResolvedPlanOptions): Itinerary | undefined {
    const { space } = this;
    const kept = options.previous.length ? mendPrevious(space, links, query, options) : undefined;
    const fresh = (options.approach ? planDocking : planItinerary)(space, links, query, options);
    if (!fresh || !kept || !endsStraight(kept.poses, options.approach)) return fresh;
    const setting = space.under(query.costs);
    const saving = fresh.end === 'goal' ? priceOf(setting, kept) - priceOf(setting, fresh.path!) : 0;
    return saving > query.costs.detour(CLEARLY_BETTER, 0) ? fresh : { end: 'goal', path: kept };
  }

  /** For a start that is off the mesh. If a keep-out zone is why, the plan leads out of it first. */
  #leaveZones(from: Pose, to: Goal, options: ResolvedPlanOptions, limits: Limits, plan: Plan): PlanStatus {
    const { graph } = this.space;
    const { zones = [] } = this.#data;
    if (!isAtKeepOutZone(graph, zones, from)) return 'start-off-mesh';
    const exit = exitFromZones(graph, zones, Costs.of(graph.robot, options), from, (pose) =>
      this.connects(pose, to, options),
    );
    const rest = exit && this.plan(exit.poses.at(-1)!, to, { ...options, stages: false }, limits);
    if (rest?.status !== 'ok' || !options.assume) plan.reason = 'start-in-zone';
    if (rest?.status !== 'ok') return 'start-off-mesh';
    const way = joinPaths([exit!, rest]);
    Object.assign(plan, options.assume ? way : { ahead: way.poses }, { snapped: { ...rest.snapped, start: 0 } });
    return options.assume ? 'ok' : 'unconfirmed';
  }
}

/** A turn of NaN, as for a goal without a yaw, is none. */
function noteMove(plan: Plan, end: 'start' | 'goal', metres: number, turn: number): void {
  plan.snapped[end] = metres;
  if (Math.abs(wrap(turn)) > EPSILON) (plan.turned ??= {})[end] = Math.abs(wrap(turn));
}

/** Poses may have been added to the second. */
function isSamePath(own: TimedPose[], other: readonly PathPose[]): boolean {
  const isSame = (a: TimedPose, b?: Partial<TimedPose>) =>
    a.x === b?.x && a.y === b.y && a.yaw === b.yaw && a.time === b.time;
  return isSame(own[0], other[0]) && isSame(own.at(-1)!, other.at(-1));
}
