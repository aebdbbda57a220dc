// The straight line with which a path ends, for `approach`.
import { wrap } from '../base/angles.ts';
import { NavMeshError } from '../base/errors.ts';
import type { Goal, Pose } from '../base/pose.ts';
import type { LinkGraph } from '../navmesh/link-graph.ts';
import { EPSILON, NOWHERE } from '../navmesh/locate.ts';
import { type Itinerary, planItinerary } from './itinerary.ts';
import { distance, isSameSurface } from './motion.ts';
import type { ResolvedPlanOptions } from './options.ts';
import { pathOf } from './path-builder.ts';
import { joinPaths } from './path.ts';
import type { SearchSpace } from './search-space.ts';
import { EXACTLY, type Query, queryWith } from './search.ts';

export function checkApproach(goal: Goal, { approach, reverseCost }: ResolvedPlanOptions): void {
  if (approach && goal.yaw === undefined)
    throw new NavMeshError('bad-query', "approach follows the goal's heading, and the goal has none; give it a yaw");
  if (approach < 0 && reverseCost === Infinity)
    throw new NavMeshError(
      'bad-query',
      `approach is ${approach}, which is backward, and the robot may not reverse; give a positive one`,
    );
}

/** Plans to where the line begins, and goes on along it. There is no itinerary if the line leaves the mesh. */
export function planDocking(
  space: SearchSpace,
  links: LinkGraph,
  query: Query,
  options: ResolvedPlanOptions,
): Itinerary | undefined {
  const { graph, tracer } = space;
  const { start, goal, tolerance } = query;
  const entry = tracer.moved(goal, -options.approach);
  if (!entry) return undefined;

  // A robot that is on the line already drives on.
  const left = (goal.x - start.x) * Math.cos(goal.yaw) + (goal.y - start.y) * Math.sin(goal.yaw);
  const onLine = left / options.approach >= 0 && left / options.approach <= 1 && tracer.moved(goal, -left);
  const isNear =
    onLine && distance(onLine.x - start.x, onLine.y - start.y) <= Math.min(tolerance.metres, options.snap) + EPSILON;
  const end = isNear ? tracer.trace(start, onLine.x - start.x, onLine.y - start.y, 0) : NOWHERE;
  if (
    isNear &&
    end !== NOWHERE &&
    isSameSurface(graph, end, onLine.sector) &&
    Math.abs(wrap(goal.yaw - start.yaw)) <= tolerance.radians + EPSILON
  )
    return { end: 'goal', path: pathOf(graph, tracer, [onLine, goal], goal.yaw) };

  const before = planItinerary(space, links, queryWith(query, { goal: entry, tolerance: EXACTLY }), options);
  if (before.end !== 'goal') return before;
  const line = pathOf(graph, tracer, [entry, goal], goal.yaw);
  for (const stage of Object.values(before.stages ?? {})) Object.assign(stage, joinPaths([stage, line]));
  return { ...before, path: joinPaths([before.path!, line]) };
}

/** Whether a path, or all that is left of it, runs straight for so many metres at its end. */
export function endsStraight(poses: readonly Pose[], approach: number): boolean {
  const end = poses.at(-1)!;
  for (let i = poses.length - 1, along = 0; i >= 0 && along < Math.abs(approach) - EPSILON; i--) {
    const [dx, dy] = [end.x - poses[i].x, end.y - poses[i].y];
    const ahead = Math.sign(approach) * (dx * Math.cos(end.yaw) + dy * Math.sin(end.yaw));
    if (Math.abs(wrap(poses[i].yaw - end.yaw)) + distance(dx, dy) - ahead > EPSILON) return false;
    along = ahead;
  }
  return true;
}
