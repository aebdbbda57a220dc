// The map that `build` saves for a robot to go on with. Its prior is the scene.
import { existsSync } from 'node:fs';
import { NavMeshError } from '../base/errors.ts';
import { writeAtomically } from '../io/atomic-write.ts';
import { mapAmong, readMap } from '../io/map-file.ts';
import type { LoadedScene } from '../io/scenes/scene-file.ts';
import { encodeMap } from '../mapping/map-format.ts';
import { objectsOf } from '../mapping/map-objects.ts';
import { resolveMapSettings } from '../mapping/options.ts';
import { newMap } from '../mapping/prior.ts';
import type { Recipe } from './recipe.ts';
import { changeMap } from './site-changes.ts';
import type { SiteList } from './site-options.ts';

/** Finds out before the build that the map cannot be made, or would replace what a robot has sensed. */
export async function checkFirstMap(file: string, scenes: string[], lists: SiteList[]): Promise<void> {
  objectsOf(lists); // It refuses an id that two kinds of thing share.
  const map = await mapAmong(scenes);
  if (map) throw new NavMeshError('bad-setting', `${map} is a map already; leave out --save-map`);
  if (existsSync(file) && (await readMap(file)).clock)
    throw new NavMeshError('file', `${file}: a robot has added to this map; give another name, or delete it first`);
}

/** Zones, links and edits stay apart from the prior, so that they can be changed later. */
export async function saveFirstMap(file: string, prior: LoadedScene, recipe: Recipe, lists: SiteList[]): Promise<void> {
  const map = newMap({ ...resolveMapSettings({ keepStrays: prior.cloud?.keepsStrays }), ...recipe }, prior);
  changeMap(map, lists);
  await writeAtomically(file, encodeMap({ ...map, gravity: prior.gravity ?? [0, 0, -1] }));
}
