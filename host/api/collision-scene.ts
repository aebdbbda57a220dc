// Indexes a scene for `verify` and `explain`. This file is loaded only when one of them is called.
import { CollisionScene } from '../audit/collision-scene.ts';
import type { Forbidden } from '../audit/forbidden.ts';
import { groupBy } from '../base/arrays.ts';
import { speedsOf } from '../base/labels.ts';
import { type CheckedScene, type Scene, withCheckedCloud } from '../base/scene.ts';
import { markingsOfCloud } from '../mapping/labels/cloud-markings.ts';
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
export function forbiddenIn(scene: Scene, mesh: BuiltWith): Forbidden[] {
  const byId = groupBy(
    (mesh.zones ?? []).filter(({ speed }) => !speed),
    ({ id }) => id,
  );
  const ofZones = Array.from(byId, ([name, zones]): Forbidden => ({ cause: 'keep-out-zone', name, zones }));
  return [...ofZones, ...forbiddenGroundIn(withCheckedCloud(scene), mesh)];
}

function forbiddenGroundIn(scene: CheckedScene, { robot, settings: { cellSize } }: BuiltWith): Forbidden[] {
  const { terrain = {} } = robot;
  const { cloud } = scene;
  const labels = Object.keys(terrain);
  // A live map does not tell apart labels that have one speed.
  const ofMap = cloud?.labelVoxels?.names ?? [];
  const others = labels.filter((label) => !ofMap.flat().includes(label));
  const kinds = [...ofMap, ...others.map((label) => [label])];
  const speeds = speedsOf({ names: kinds }, terrain);
  return kinds
    .filter((_, i) => !speeds[i])
    .map((kind) => {
      // The other labels stay, since a closer match among them overrides this one.
      const shares = [...labels.map((label) => [label, 1]), ...kind.map((label) => [label, 0])];
      const alone = { ...robot, terrain: Object.fromEntries(shares) };
      const faces = markingsOfFaces(scene, alone, cellSize);
      const markings = cloud && markingsOfCloud(cloud, alone, cellSize);
      return { cause: 'forbidden-ground', name: kind.join(' or '), faces, markings };
    });
}
