// What became of a query, in words.
import { movesOf } from '../plan/plan-words.ts';
import { place } from '../base/format.ts';
import type { Goal, Pose } from '../base/pose.ts';
import type { Plan } from '../plan/plan.ts';
import type { NavMesh } from './mesh.ts';
import { whyOffMesh } from './off-mesh.ts';

export const CLEAR_START_REMEDY =
  'if the floor around it is level and free, say so with the map option clearStart (--clear-start), or else add --assume';

/** A mesh does not know whether the body or only its own resolution is what stops the robot. */
const WHY = 'probe a place on the way, with the scene, to learn why this mesh leaves it out';

/** The text goes on from the plan's status. */
export function outcomeOf(mesh: NavMesh, plan: Plan, query: { start: Pose; goal: Goal }, snap: number): string {
  if (plan.reason === 'start-in-zone') {
    const way = plan.ahead
      ? 'there is a straight way out, but the mesh knows of no obstacle in there; if it is free, add --assume'
      : 'no straight way leads out toward the goal; move the robot or the zone';
    return `the robot stands in a keep-out zone, and ${way}`;
  }
  if (plan.reason === 'approach-blocked')
    return "the robot does not fit all along the goal's approach; give a shorter one";
  if (plan.ahead && !plan.poses.length) {
    return `there is a way over assumed ground, but the robot's own place is not confirmed; ${CLEAR_START_REMEDY}`;
  }
  if (plan.poses.length) {
    const path = [
      `${plan.length.toFixed(2)} m in ${plan.cost.toFixed(1)} s, planned in ${plan.ms.toFixed(1)} ms`,
      ...movesOf(plan, 'goal'),
    ].join('; ');
    if (!plan.ahead) return path;
    return `${path}; the way on from ${place(plan.ahead[0])} is only assumed, so look again there, or add --assume`;
  }
  if (plan.reason === 'gave-up') {
    return 'the ends are connected, but the search gave up; there may still be a way that this drive can follow';
  }
  if (plan.status === 'limit-reached') return 'the search ran into its limit; raise it, or add --partial';
  if (plan.status === 'start-off-mesh') return `the start ${whyOffMesh(mesh.graph, query.start, snap, query.goal)}`;
  if (plan.status === 'goal-off-mesh') return `the goal ${whyOffMesh(mesh.graph, query.goal, snap, query.start)}`;
  if (
    mesh.linkGraph.edges.length &&
    mesh.plan(query.start, query.goal, { snap, maxExpansions: 0 }).status !== 'unreachable'
  )
    return 'every way to the goal takes a link that is closed';
  const [here, there] = plan.closest!.map(place);
  if (here === there) return `the two sides meet at ${here}, but this mesh has no turn from one into the other; ${WHY}`;
  return `the start's side comes closest to the goal's at ${here}, across from ${there}; ${WHY}`;
}
