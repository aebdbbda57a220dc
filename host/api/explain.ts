import type { Inquiry } from '../audit/explainer.ts';
import type { Refusal, RefusedSpot } from '../audit/refusal.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkGoal, type Goal } from '../base/pose.ts';
import type { Scene } from '../base/scene.ts';
import { show } from '../base/validate.ts';
import { holdsYaw, isConfirmed, yawsOf } from '../navmesh/fit.ts';
import type { BuiltWith, NavMesh, Probe } from './mesh.ts';

/** For each spot, why the robot does not fit at its yaw, or at any yaw if it has none; null where it does fit. */
export async function explain(mesh: NavMesh, scene: Scene, spots: readonly Goal[]): Promise<(Refusal | null)[]> {
  if (!Array.isArray(spots)) throw new NavMeshError('bad-query', `spots is ${show(spots)}; give an array of {x, y, z}`);
  spots.forEach((spot, i) => checkGoal(`spots[${i}]`, spot));
  const explainer = await explainerFor(scene, mesh);
  const refusals: (Refusal | null)[] = [];
  for (const spot of spots)
    refusals.push(
      fits(mesh, spot) ? null : await explainer(refusedSpot(spot, mesh.probe(spot), mesh.settings.channels)),
    );
  return refusals;
}

/** For a spot where the robot does not fit, given what `probe` says of it on a mesh of so many channels. */
export function refusedSpot(spot: Goal, probe: Probe, channels: number): RefusedSpot {
  return { ...spot, isAssumed: holdsYaw(yawsOf(probe, channels).assumed, spot.yaw) };
}

/** Ask it one question at a time. */
export type Explainer = (spot: RefusedSpot) => Promise<Refusal>;

/** Making one indexes the scene, which is slow; each question is then quick. */
export async function explainerFor(scene: Scene, mesh: BuiltWith): Promise<Explainer> {
  const [{ collisionSceneOf, forbiddenIn, rebuilderOf }, { refusalAt }, { TrespassTest }] = await Promise.all([
    import('./collision-scene.ts'),
    import('../audit/explainer.ts'),
    import('../audit/forbidden.ts'),
  ]);
  const solid = await collisionSceneOf(scene, mesh);
  const forbidden = forbiddenIn(scene, solid, mesh);
  const rebuild = rebuilderOf(solid, forbidden, mesh);
  const inquiry: Inquiry = {
    scene: solid,
    forbidden: new TrespassTest(solid, forbidden),
    robot: mesh.robot,
    settings: mesh.settings,
    async wouldHold(spot, changes) {
      const part = await rebuild(spot, changes);
      return fits(part, spot) || refusedSpot(spot, part.probe(spot), part.settings.channels).isAssumed!;
    },
  };
  return (spot) => refusalAt(inquiry, spot);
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
