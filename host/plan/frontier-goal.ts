// Where to go when the goal lies beyond what a live map has seen. The reachable place nearest to it is often a dead end,
// so the robot goes to a frontier: a place on the ground where the map ends at the unknown.
import { metresBetween, type Point } from '../base/pose.ts';
import type { LinkGraph } from '../navmesh/link-graph.ts';
import { type MeshPose, nearestMeshPose, pointOf } from '../navmesh/locate.ts';
import type { Settings } from '../navmesh/settings.ts';
import { DEFAULT_SNAP } from '../navmesh/snap.ts';
import { circumradius } from '../robot/footprint.ts';
import type { Robot } from '../robot/robot.ts';
import type { Costs } from './motion.ts';
import type { SearchSpace } from './search-space.ts';
import { snapInto, travelTimes } from './travel-times.ts';

/** A way through the unknown is taken to be this many times as long as the straight line. */
const UNKNOWN_DETOUR = 2;
/** A footprint on the mesh keeps up to this many cells from the edge of the ground. */
const MARGIN_CELLS = 2;

interface FrontierQuery {
  start: MeshPose;
  goal: Point;
  costs: Costs;
  /** As x, y, z. */
  frontiers: Float64Array;
}

/** The reachable pose beside the frontier through which the goal seems quickest. It faces the frontier if it can. */
export function frontierGoal(space: SearchSpace, links: LinkGraph, query: FrontierQuery): MeshPose | undefined {
  const { graph } = space;
  const { start, goal, costs } = query;
  const reach = reachToFrontiers(graph.robot, graph.settings);
  const reached = links.componentsFrom(start.sector);
  const isReachable = (sector: number) => reached.has(graph.componentOf(sector));

  const frontiers = thinned(query.frontiers, goal, reach / 2);
  const places = frontiers.map((frontier) => nearestMeshPose(graph, frontier, reach, isReachable));
  const choices = travelTimes(space, links, costs, start, places).map((seconds, i) => ({
    frontier: frontiers[i],
    seconds: seconds + UNKNOWN_DETOUR * costs.secondsPerMetre * metresBetween(frontiers[i], goal),
  }));
  for (const { frontier } of choices
    .filter(({ seconds }) => seconds < Infinity)
    .sort((a, b) => a.seconds - b.seconds)) {
    // The nearest place may lie behind a wall. Snapping knows that, but is too slow to try on all.
    const beside = snapInto(graph, reached, frontier, reach);
    if (!beside) continue;
    const { x, y } = pointOf(graph, beside);
    const canFace = !graph.robot.minTurningRadius && (x !== frontier.x || y !== frontier.y);
    const facing = { ...frontier, yaw: Math.atan2(frontier.y - y, frontier.x - x) };
    return (canFace && snapInto(graph, reached, facing, reach)) || beside;
  }
  return undefined;
}

/** In metres: how near to a frontier the robot is led. */
export function reachToFrontiers({ footprint }: Robot, { clearance, cellSize }: Settings): number {
  return Math.max(circumradius(footprint) + clearance + MARGIN_CELLS * cellSize, DEFAULT_SNAP);
}

/** In each cube of a grid, the frontier that is nearest to the goal. */
function thinned(frontiers: Float64Array, goal: Point, side: number): Point[] {
  const nearest = new Map<string, Point>();
  for (let at = 0; at < frontiers.length; at += 3) {
    const frontier = { x: frontiers[at], y: frontiers[at + 1], z: frontiers[at + 2] };
    const cube = `${Math.round(frontier.x / side)} ${Math.round(frontier.y / side)} ${Math.round(frontier.z / side)}`;
    const other = nearest.get(cube);
    if (!other || metresBetween(frontier, goal) < metresBetween(other, goal)) nearest.set(cube, frontier);
  }
  return [...nearest.values()];
}
