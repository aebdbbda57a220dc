// Indexes a scene for `verify` and `explain`. This file is loaded only when one of them is called.
import { CpuBackend } from '../../fallback-cpu/backend.ts';
import { CollisionScene } from '../audit/collision-scene.ts';
import type { Forbidden } from '../audit/forbidden.ts';
import { partsOf } from '../base/cloud.ts';
import type { Scene } from '../base/scene.ts';
import { classifyCloud } from '../mapping/points/cloud-geometry.ts';
import { CloudIndex } from '../mapping/points/cloud-index.ts';
import type { Settings } from '../navmesh/settings.ts';
import type { Zone } from '../navmesh/zones.ts';
import { markingsOfFaces } from '../pipeline/labelled-faces.ts';
import { Scratch } from '../pipeline/scratch.ts';
import type { Robot } from '../robot/robot.ts';

/** What a mesh was built with. */
export interface BuiltWith {
  robot: Robot;
  settings: Settings;
  zones?: readonly Zone[];
}

export async function collisionSceneOf(scene: Scene, mesh: BuiltWith): Promise<CollisionScene> {
  const parts = partsOf(scene);
  if (!parts?.cloud) return new CollisionScene(parts);
  const context = { backend: new CpuBackend(), scratch: new Scratch(), timings: {} };
  return new CollisionScene(parts, new CloudIndex(await classifyCloud(parts.cloud, parts, mesh, context)));
}

/** The mesh's keep-out zones, and what the scene has of each label that the robot must keep off. */
export function forbiddenIn(scene: Scene, { robot, settings, zones = [] }: BuiltWith): Forbidden[] {
  const { terrain = {} } = robot;
  const ofZones = zones
    .filter(({ speed }) => !speed)
    .map((zone): Forbidden => ({ cause: 'keep-out-zone', name: zone.id, zones: [zone] }));
  const labels = Object.keys(terrain).filter((label) => !terrain[label]);
  const ofLabels = labels.map((name): Forbidden => {
    // The other labels stay, since a closer match among them overrides this one.
    const alone = {
      ...robot,
      terrain: Object.fromEntries(Object.keys(terrain).map((label) => [label, Number(label !== name)])),
    };
    return { cause: 'forbidden-ground', name, faces: markingsOfFaces(partsOf(scene), alone, settings.cellSize) };
  });
  return [...ofZones, ...ofLabels];
}
