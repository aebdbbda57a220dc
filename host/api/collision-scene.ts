// Indexes a scene for `verify` and `explain`. This file is loaded only when one of them is called.
import { CollisionScene } from '../audit/collision-scene.ts';
import type { Forbidden } from '../audit/forbidden.ts';
import { groupBy } from '../base/arrays.ts';
import { speedsOf } from '../base/labels.ts';
import { type Scene, withCheckedCloud } from '../base/scene.ts';
import { CloudSurvey } from '../mapping/survey/cloud-survey.ts';
import type { Settings } from '../navmesh/settings.ts';
import type { Zone } from '../navmesh/zones.ts';
import { markingsOfFaces } from '../pipeline/labelled-faces.ts';
import type { Robot } from '../robot/robot.ts';

/** What a mesh was built with. */
export interface BuiltWith {
  robot: Robot;
  settings: Settings;
  zones?: readonly Zone[];
}

export async function collisionSceneOf(scene: Scene, mesh: BuiltWith): Promise<CollisionScene> {
  const checked = withCheckedCloud(scene);
  if (!checked?.cloud) return new CollisionScene(checked);
  return new CollisionScene(checked, new CloudSurvey(checked.cloud, checked, mesh));
}

/** The mesh's keep-out zones by their ids, and what the scene has of each label that the robot must keep off. */
export function forbiddenIn(scene: Scene, solid: CollisionScene, mesh: BuiltWith): Forbidden[] {
  const byId = groupBy(
    (mesh.zones ?? []).filter(({ speed }) => !speed),
    ({ id }) => id,
  );
  const ofZones = Array.from(byId, ([name, zones]): Forbidden => ({ cause: 'keep-out-zone', name, zones }));
  return [...ofZones, ...forbiddenGroundIn(scene, solid, mesh)];
}

function forbiddenGroundIn(scene: Scene, { cloud }: CollisionScene, { robot, settings }: BuiltWith): Forbidden[] {
  const labels = Object.keys(robot.terrain ?? {});
  const speeds = speedsOf({ names: labels }, robot.terrain ?? {});
  return labels
    .filter((_, i) => !speeds[i])
    .map((name) => {
      // The other labels stay, since a closer match among them overrides this one.
      const terrain = Object.fromEntries(labels.map((label) => [label, label === name ? 0 : 1]));
      const faces = markingsOfFaces(scene, { ...robot, terrain }, settings.cellSize);
      return { cause: 'forbidden-ground', name, faces, markings: cloud?.markings(terrain) };
    });
}
