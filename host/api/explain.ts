import type { Explainer } from '../audit/explainer.ts';
import type { Refusal, RefusedSpot } from '../audit/refusal.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkGoal, type Goal } from '../base/pose.ts';
import type { Scene } from '../base/scene.ts';
import { show } from '../base/validate.ts';
import { holdsYaw, isConfirmed, yawsOf } from '../navmesh/fit.ts';
import type { BuiltWith } from './collision-scene.ts';
import type { NavMesh, Probe } from './mesh.ts';

/** For each spot, why the robot does not fit at its yaw, or at any yaw if it has none; null where it does fit. */
export async function explain(mesh: NavMesh, scene: Scene, spots: readonly Goal[]): Promise<(Refusal | null)[]> {
  if (!Array.isArray(spots)) throw new NavMeshError('bad-query', `spots is ${show(spots)}; give an array of {x, y, z}`);
  spots.forEach((spot, i) => checkGoal(`spots[${i}]`, spot));
  const explainer = await explainerFor(scene, mesh);
  return spots.map((spot) =>
    fits(mesh, spot) ? null : explainer.refusalAt(refusedSpot(spot, mesh.probe(spot), mesh.settings.channels)),
  );
}

/** For a spot where the robot does not fit, given what `probe` says of it on a mesh of so many channels. */
export function refusedSpot(spot: Goal, probe: Probe, channels: number): RefusedSpot {
  return { ...spot, isAssumed: holdsYaw(yawsOf(probe, channels).assumed, spot.yaw) };
}

/** Making one indexes the scene, which is slow; each question is then quick. */
export async function explainerFor(scene: Scene, mesh: BuiltWith): Promise<Explainer> {
  const [{ collisionSceneOf, forbiddenIn }, { Explainer }] = await Promise.all([
    import('./collision-scene.ts'),
    import('../audit/explainer.ts'),
  ]);
  const solid = await collisionSceneOf(scene, mesh);
  return new Explainer(solid, mesh.robot, mesh.settings, forbiddenIn(scene, solid, mesh));
}

/** What `probe` says of a spot, on the command line and over HTTP. */
export interface Answer extends Probe {
  /** For a point with a yaw. */
  valid?: boolean;
  /** Given the scene. */
  refusal?: Refusal | null;
}

export function answerAt(mesh: NavMesh, { yaw, ...point }: Goal, refusal?: Refusal | null): Answer {
  return { ...mesh.probe(point), valid: yaw === undefined ? undefined : mesh.isValid({ ...point, yaw }), refusal };
}

export function fits(mesh: NavMesh, { x, y, z, yaw }: Goal): boolean {
  return yaw === undefined ? isConfirmed(mesh.probe({ x, y, z })) : mesh.isValid({ x, y, z, yaw });
}
