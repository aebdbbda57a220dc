// For which robot a scene is built, and with which settings. A saved map brings its own, and the flags change them.
import type { Command } from 'commander';
import { keysOf } from '../base/declarations.ts';
import { mapAmong, readMap } from '../io/map-file.ts';
import { resolveSettings, SETTINGS, type Settings } from '../navmesh/settings.ts';
import type { Robot } from '../robot/robot.ts';
import { typedAmong } from './flags.ts';
import type { MeshFlags } from './mesh-options.ts';
import { robotFrom } from './robot-options.ts';

export interface Recipe {
  robot: Robot;
  settings: Settings;
}

export async function recipeFrom(files: string[], flags: MeshFlags, command: Command): Promise<Recipe> {
  const file = await mapAmong(files);
  const saved = file === undefined ? undefined : await readMap(file);
  const typed = keysOf(SETTINGS).flatMap((key) => (typedAmong(command, [key]) ? [[key, flags[key]]] : []));
  const settings = resolveSettings({ ...saved?.settings, ...Object.fromEntries(typed) });
  return { settings, robot: await robotFrom(flags, saved?.robot) };
}
