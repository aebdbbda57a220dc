// What a scene is built for, and how. A saved map brings all that with it, and the flags change it.
import { basename } from 'node:path';
import type { Command } from 'commander';
import { keysOf } from '../base/declarations.ts';
import { isMapName, readMap } from '../io/map-file.ts';
import { zonesAndLinksOf } from '../mapping/map-objects.ts';
import { resolveSettings, SETTINGS, type Settings } from '../navmesh/settings.ts';
import type { Zone } from '../navmesh/zones.ts';
import type { Robot } from '../robot/robot.ts';
import { typedAmong } from './flags.ts';
import type { MeshFlags } from './mesh-options.ts';
import { robotFrom } from './robot-options.ts';
import { type SiteFlags, zoneFilesFrom } from './site-options.ts';

export type Recipe = Settings & { robot: Robot; zones: Zone[] };

export async function recipeFrom(files: string[], flags: MeshFlags & SiteFlags, command: Command): Promise<Recipe> {
  const saved = files.some(isMapName) ? await readMap(files.find(isMapName)!) : undefined;
  const typed = keysOf(SETTINGS).filter((key) => typedAmong(command, [key]));
  const settings = resolveSettings({
    ...saved?.settings,
    ...Object.fromEntries(typed.map((key) => [key, flags[key]])),
  });
  const robot = await robotFrom(flags, typedAmong(command, ['robot']) ? undefined : saved?.robot);
  const zoneFiles = await zoneFilesFrom(flags, robot);
  const zones = zoneFiles.flatMap((file) => file.zones);
  const isReplaced = (id: string, file?: string) =>
    zones.some((zone) => zone.id === id) || zoneFiles.some((given) => basename(given.file) === file);
  const kept = new Map([...(saved?.objects ?? [])].filter(([id, { file }]) => !isReplaced(id, file)));
  return { ...settings, robot, zones: [...zonesAndLinksOf(kept).zones, ...zones] };
}
