// Indexes a scene for `verify` and `explain`. This file is loaded only when one of them is called.
import { CpuBackend } from '../../fallback-cpu/backend.ts';
import { boxAround, CollisionScene } from '../audit/collision-scene.ts';
import type { Forbidden } from '../audit/forbidden.ts';
import { groupBy } from '../base/arrays.ts';
import { speedsOf } from '../base/labels.ts';
import { type Point, VERTICAL_REACH } from '../base/pose.ts';
import { type Scene, soupOf, withCheckedCloud } from '../base/scene.ts';
import { CloudSurvey } from '../mapping/survey/cloud-survey.ts';
import { resolveSettings, type Settings } from '../navmesh/settings.ts';
import { buildSlabs } from '../pipeline/build.ts';
import { type BuildConfig, buildConfigFor } from '../pipeline/config.ts';
import { markingsOfFaces } from '../pipeline/labelled-faces.ts';
import { Scratch } from '../pipeline/scratch.ts';
import { contextOf, slabsMeeting } from '../pipeline/tiles/slab-ranges.ts';
import { type BuiltWith, NavMesh } from './mesh.ts';

export async function collisionSceneOf(scene: Scene, mesh: BuiltWith): Promise<CollisionScene> {
  const checked = withCheckedCloud(scene);
  if (!checked?.cloud) return new CollisionScene(checked);
  return new CollisionScene(checked, new CloudSurvey(checked.cloud, checked, mesh));
}

/** Builds the slabs at a spot as a mesh's own were built, except for some settings that leave the cells as they are. */
export function rebuilderOf(solid: CollisionScene, forbidden: Forbidden[], { robot, settings }: BuiltWith) {
  const configs = new Map<string, BuildConfig>();
  const context = {
    backend: new CpuBackend(),
    scratch: new Scratch(),
    zones: forbidden.flatMap(({ zones = [] }) => zones),
    faces: forbidden.flatMap(({ faces = [] }) => faces),
    markings: forbidden.flatMap(({ markings = [] }) => markings),
  };
  return async ({ x, y, z }: Point, changes: Partial<Settings> = {}): Promise<NavMesh> => {
    const key = JSON.stringify(changes);
    const config = configs.get(key) ?? buildConfigFor(robot, resolveSettings({ ...settings, ...changes }));
    configs.set(key, config);
    const bounds = boxAround(x, y, 0, z - VERTICAL_REACH, z + VERTICAL_REACH);
    const around = contextOf(slabsMeeting(bounds, config), config);
    const scene = soupOf(Float64Array.from(solid.trianglesIn(around).flat(2)));
    const prisms = solid.cloud?.prismsIn(around);
    const slabs = await buildSlabs(scene, config, { ...context, bounds, prisms, timings: {} });
    return new NavMesh({ robot, settings: config.settings, slabs });
  };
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
