// What became of a call to `explore`, in words.
import { place } from '../base/format.ts';
import type { Pose } from '../base/pose.ts';
import type { ExplorePlan } from '../mapping/explore/explorer.ts';
import type { NavMesh } from './mesh.ts';
import { whyOffMesh } from './off-mesh.ts';
import { CLEAR_START_REMEDY } from './plan-outcome.ts';

/** The text goes on from the plan's status. */
export function outcomeOfExploring(mesh: NavMesh, plan: ExplorePlan, pose: Pose, snap: number): string {
  const { status, reason, poses, length } = plan;
  if (reason === 'unseen-start' || reason === 'unseen-ahead') {
    const problem = reason === 'unseen-start' ? "the robot's own place is" : 'every way on is';
    return `${problem} only assumed${poses.length ? ', so it stays and looks again' : ''}; ${CLEAR_START_REMEDY}`;
  }
  if (poses.length) return `exploring; the next viewpoint is ${length.toFixed(2)} m away, at ${place(poses.at(-1)!)}`;
  if (status === 'done') return 'all that the robot can get to see has been explored';
  if (status === 'limit-reached') return 'the search for a viewpoint ran into its limit; raise it';
  if (status === 'start-off-mesh') return `the robot ${whyOffMesh(mesh.graph, pose, snap)}`;
  return 'the robot has no way to a viewpoint, or into the bounds; drive it a little by hand';
}
