import { NavMeshError } from '../errors.ts';
import type { NavMesh, Probe } from '../mesh.ts';
import { checkGoal, type Goal } from '../pose.ts';
import type { Scene } from '../scene.ts';
import { show } from '../validate.ts';
import type { Refusal } from './refusal.ts';

/** For each spot, why the robot does not fit at its yaw, or at any yaw if it has none; null where it does fit. */
export async function explain(mesh: NavMesh, scene: Scene, spots: readonly Goal[]): Promise<(Refusal | null)[]> {
  if (!Array.isArray(spots)) throw new NavMeshError('bad-query', `spots is ${show(spots)}; give an array of {x, y, z}`);
  spots.forEach((spot, i) => checkGoal(`spots[${i}]`, spot));
  const { Explainer } = await import('./explainer.ts');
  const explainer = new Explainer(scene, mesh.robot, mesh.settings);
  return spots.map((spot) => (fits(mesh, spot) ? null : explainer.refusalAt(spot)));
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
  return yaw === undefined ? mesh.probe({ x, y, z }).channels.length > 0 : mesh.isValid({ x, y, z, yaw });
}
