// The flags that say how sensors become a live map, for recordings and for a running robot.
import { type Command, Option } from 'commander';
import { createMap, type LiveMap, loadMap } from '../api/live-map.ts';
import { groupBy } from '../base/arrays.ts';
import { declaredIn, type Given, keysOf, omit, pick } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import { show } from '../base/validate.ts';
import { EVIDENCE_SETTINGS, RUN_OPTIONS, type RunOptions } from '../mapping/options.ts';
import type { Link } from '../navmesh/links.ts';
import { SETTINGS } from '../navmesh/settings.ts';
import { parseDirection, parsePoint, parsePositive } from './arguments.ts';
import { addFlags } from './flags.ts';
import { BUILD_FLAGS, type MeshFlags } from './mesh-options.ts';
import { robotFrom } from './robot-options.ts';
import { type SiteFlags, zonesFrom } from './site-options.ts';

export interface MapFlags extends MeshFlags, SiteFlags, RunOptions, Given<typeof EVIDENCE_SETTINGS> {}

/** The flags whose values a saved map has already. */
export const MAP_FLAGS = [...BUILD_FLAGS, ...keysOf(EVIDENCE_SETTINGS)];
export const MAP_BACKEND = pick(RUN_OPTIONS, 'backend', 'dawn');

export function addDepthOptions(command: Command): Command {
  return command
    .optionsGroup('Depth images:')
    .option('--intrinsics <file>', 'a camera matrix, or a camera_info.yaml')
    .option('--depth-scale <units>', 'depth units in a metre', parsePositive, 1000);
}

export function addFrameOptions(command: Command, defaultWorld: string): Command {
  return command
    .option('--odometry <name>', 'an Odometry topic to use in place of tf')
    .option('--world-frame <name>', `the frame to map in (default: ${defaultWorld})`)
    .option('--base-frame <name>', "the robot's frame on the ground, such as base_footprint")
    .option('--sensor-frame <name>', "the frame that the sensor is at, if not the clouds' own");
}

export function addSensorOptions(command: Command): Command {
  command
    .optionsGroup('Sensor:')
    .addOption(
      new Option('--sensor-at <x,y,z>', 'where the sensor is on the robot, which it faces along')
        .argParser(parsePoint)
        .conflicts('baseFrame'),
    )
    .option('--gravity <x,y,z>', 'the way down, in a world that is not level', parseDirection);
  return addFlags(command, { ...EVIDENCE_SETTINGS, ...omit(RUN_OPTIONS, 'backend', 'dawn', 'queueLength') });
}

/** Goes on with a saved map, or else makes a new one. Zones and links replace whatever it has under their ids. */
export async function openMap(file: string | undefined, flags: MapFlags, links: Link[]): Promise<LiveMap> {
  const map = await loadOrCreate(file, flags);
  try {
    const zonesById = groupBy(await zonesFrom(flags, map.mesh.robot), ({ id }) => id!);
    const shared = links.find(({ id }) => zonesById.has(id));
    if (shared)
      throw new NavMeshError('bad-setting', `a zone and a link both have the id ${show(shared.id)}; rename one`);
    for (const [id, zones] of zonesById) await map.setZone(id, zones);
    for (const [id, group] of groupBy(links, ({ id }) => id)) await map.setLink(id, group);
    if (zonesById.size || links.length) await map.update();
    return map;
  } catch (error) {
    await map.close();
    throw error;
  }
}

async function loadOrCreate(file: string | undefined, flags: MapFlags): Promise<LiveMap> {
  const run = declaredIn(RUN_OPTIONS, flags);
  if (file) return loadMap(file, run);
  return createMap({
    ...run,
    ...declaredIn({ ...SETTINGS, ...EVIDENCE_SETTINGS }, flags),
    robot: await robotFrom(flags),
  });
}
