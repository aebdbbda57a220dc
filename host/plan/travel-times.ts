// The times from one pose to many, from one search. They are the roadmap's estimates: no path is made.
import type { Goal } from '../base/pose.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { LinkGraph } from '../navmesh/link-graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import { snapChoices } from '../navmesh/snap.ts';
import type { Robot } from '../robot/robot.ts';
import { Costs, sectorsOfGoal } from './motion.ts';
import type { ResolvedPlanOptions } from './options.ts';
import type { SearchSpace } from './search-space.ts';
import { TimeToGo } from './time-to-go.ts';

/** The search from a stop reaches at least this many. */
const NEAREST_STOPS = 20;

/** The true time, under a query's bans. What its other options charge shapes a path, and is not time. */
export function timeCosts(
  robot: Robot,
  { reverseCost, sideways }: Pick<ResolvedPlanOptions, 'reverseCost' | 'sideways'>,
): Costs {
  return Costs.of(robot, { reverseCost: reverseCost < Infinity ? 1 : reverseCost, sideways });
}

/** The seconds to each goal, which are infinite if it is missing or no way leads there. */
export function travelTimes(
  space: SearchSpace,
  links: LinkGraph,
  costs: Costs,
  from: MeshPose,
  goals: readonly (MeshPose | undefined)[],
): number[] {
  const times = goals.map(() => Infinity);
  for (const [goal, seconds] of arrivals(space, links, costs, from, goals)) times[goal] = seconds;
  return times;
}

/**
 * For each stop in turn, the seconds to all. A good tour goes from a stop to one nearby, so the times to far ones may be rough.
 * Only the search from a *hub* covers the whole roadmap. Any other ends at the nearest stops if there is a hub among them,
 * and takes the rest by way of that.
 */
export function* timesBetween(
  space: SearchSpace,
  links: LinkGraph,
  costs: Costs,
  stops: readonly MeshPose[],
): Generator<number[]> {
  const fromHubs = new Map<number, number[]>();
  for (const [own, from] of stops.entries()) {
    const times = stops.map(() => Infinity);
    const hubs: number[] = [];
    let reached = 0;
    for (const [stop, seconds] of arrivals(space, links, costs, from, stops)) {
      times[stop] = seconds;
      // A hub beyond a one-way link may not lead to all that this stop does.
      if (reached < NEAREST_STOPS && (fromHubs.get(stop)?.[own] ?? Infinity) < Infinity) hubs.push(stop);
      if (++reached >= NEAREST_STOPS && hubs.length) break;
    }
    if (!hubs.length) fromHubs.set(own, times);
    const byHub = (stop: number) => Math.min(...hubs.map((hub) => times[hub] + fromHubs.get(hub)![stop]));
    yield times.map((seconds, stop) => (seconds < Infinity ? seconds : byHub(stop)));
  }
}

/** The index of each goal that can be reached, and the seconds to it, nearest first. */
function* arrivals(
  space: SearchSpace,
  links: LinkGraph,
  costs: Costs,
  from: MeshPose,
  goals: readonly (MeshPose | undefined)[],
): Generator<[number, number]> {
  const { graph } = space;
  const components = links.componentsFrom(from.sector);
  const ends = goals.flatMap((pose, goal) =>
    pose && components.has(graph.componentOf(pose.sector))
      ? sectorsOfGoal(graph, pose).map((sector) => ({ ...pose, sector, goal }))
      : [],
  );
  // The search runs backward from its goal, so these are the ways back, played backward.
  const timeToGo = new TimeToGo(space.under(costs.withShuffles().reversed()), ends, from, links.reversed());
  const reached = new Set<number>();
  for (const [end, { seconds }] of timeToGo.nearestFirst()) {
    const { goal } = ends[end];
    if (!reached.has(goal)) yield [goal, seconds];
    reached.add(goal);
  }
}

/** Puts a goal on the mesh, in one of some components, as a query would. */
export function snapInto(graph: Graph, components: Set<number>, goal: Goal, reach: number): MeshPose | undefined {
  for (const choice of snapChoices(graph, goal, reach))
    if (components.has(graph.componentOf(choice.sector))) return choice;
  return undefined;
}
