// The times from one pose to many, from one search. They are the heuristic's estimates: no path is made.
import type { Goal } from '../base/pose.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { LinkGraph } from '../navmesh/link-graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import { snapChoices } from '../navmesh/snap.ts';
import type { Costs } from './motion.ts';
import { goalSectors, type SearchSpace } from './search.ts';

/** The seconds to each goal, which are infinite if it is missing or no way leads there. */
export function travelTimes(
  { graph, heuristic }: SearchSpace,
  links: LinkGraph,
  costs: Costs,
  from: MeshPose,
  goals: readonly (MeshPose | undefined)[],
): number[] {
  const reached = links.componentsFrom(from.sector);
  // The heuristic searches backward from its goal, so this is the way back, played backward.
  heuristic.begin(from, goalSectors(graph, from), costs.reversed(), { links: links.reversed() });
  return goals.map((goal) => {
    if (!goal || !reached.has(graph.componentOf(goal.sector))) return Infinity;
    const times = goalSectors(graph, goal).map((sector) => {
      heuristic.settleUpTo(sector);
      return heuristic.secondsFrom({ ...goal, sector });
    });
    return Math.min(...times);
  });
}

/** Puts a goal on the mesh, in one of some components, as a query would. */
export function snapInto(graph: Graph, components: Set<number>, goal: Goal, reach: number): MeshPose | undefined {
  for (const choice of snapChoices(graph, goal, reach))
    if (components.has(graph.componentOf(choice.sector))) return choice;
  return undefined;
}
