// Indexes a scene for `verify` and `explain`. This file is loaded only when one of them is called.
import { CpuBackend } from '../../fallback-cpu/backend.ts';
import { CollisionScene } from '../audit/collision-scene.ts';
import { partsOf } from '../base/cloud.ts';
import type { Scene } from '../base/scene.ts';
import { classifyCloud } from '../mapping/points/cloud-geometry.ts';
import { CloudIndex } from '../mapping/points/cloud-index.ts';
import type { Settings } from '../navmesh/settings.ts';
import { Scratch } from '../pipeline/scratch.ts';
import type { Robot } from '../robot/robot.ts';

export async function collisionSceneOf(
  scene: Scene,
  mesh: { robot: Robot; settings: Settings },
): Promise<CollisionScene> {
  const parts = partsOf(scene);
  if (!parts?.cloud) return new CollisionScene(parts);
  const context = { backend: new CpuBackend(), scratch: new Scratch(), timings: {} };
  return new CollisionScene(parts, new CloudIndex(await classifyCloud(parts.cloud, parts, mesh, context)));
}
