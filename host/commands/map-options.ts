// The flags that say how sensors become a live map, for recordings and for a running robot.
import { type Command, Option } from 'commander';
import { createMap, type LiveMap, loadMap } from '../api/live-map.ts';
import type { Point3 } from '../base/bounds.ts';
import { declaredIn, type Given, keysOf, omit, pick } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import { mapAmong } from '../io/map-file.ts';
import { EVIDENCE_SETTINGS, RUN_OPTIONS, type RunOptions } from '../mapping/options.ts';
import { SETTINGS } from '../navmesh/settings.ts';
import { parseDirection, parsePoint, parsePositive, repeated } from './arguments.ts';
import { addFlags } from './flags.ts';
import { BUILD_FLAGS, type MeshFlags } from './mesh-options.ts';
import { robotFrom } from './robot-options.ts';
import { loadSceneWith } from './scene-options.ts';
import { addEditsOption, type SiteFlags, type SiteList, siteListsFrom } from './site-options.ts';

export interface MapFlags extends MeshFlags, SiteFlags, RunOptions, Given<typeof EVIDENCE_SETTINGS> {
  prior?: string[];
  gravity?: Point3;
}

/** The flags whose values a saved map has already. */
export const MAP_FLAGS = [...BUILD_FLAGS, ...keysOf(EVIDENCE_SETTINGS), 'prior'];
export const MAP_BACKEND = pick(RUN_OPTIONS, 'backend', 'dawn');
/** In radians, for a direction that was printed with a few digits. */
const SAME_DIRECTION = 0.002;

export function addPriorOptions(command: Command): Command {
  const about = 'a cloud, a mesh or a Nav2 map to start from; may be repeated';
  return addEditsOption(command.option('--prior <scene>', about, repeated(String)));
}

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
    .option('--gravity <x,y,z>', "the way down, in a world that is not level (default: a saved map's)", parseDirection)
    .option('--no-deskew', 'for clouds that are corrected for motion already, and still carry times');
  return addFlags(command, { ...EVIDENCE_SETTINGS, ...omit(RUN_OPTIONS, 'backend', 'dawn', 'queueLength') });
}

/** Goes on with a saved map, or else makes a new one, on the flags' prior if they have one. */
export async function openMap(file: string | undefined, flags: MapFlags): Promise<{ map: LiveMap; lists: SiteList[] }> {
  const run = declaredIn(RUN_OPTIONS, flags);
  const map = file ? await loadMap(file, run) : await newMapFrom(flags, run);
  try {
    map.placement.gravity = checkedGravity(map.placement.gravity, flags.gravity) ?? (file ? undefined : [0, 0, -1]);
    return { map, lists: await siteListsFrom(flags, map.mesh.robot) };
  } catch (error) {
    await map.close();
    throw error;
  }
}

async function newMapFrom(flags: MapFlags, run: RunOptions): Promise<LiveMap> {
  const robot = await robotFrom(flags);
  const gravity = (await mapAmong(flags.prior ?? [])) ? undefined : flags.gravity;
  const prior = flags.prior && (await loadSceneWith(flags.prior, { gravity }));
  return createMap({ ...run, ...declaredIn({ ...SETTINGS, ...EVIDENCE_SETTINGS }, flags), robot, prior });
}

/** Frames that are levelled in another way would not fit what the map has. */
function checkedGravity(saved: Point3 | undefined, given: Point3 | undefined): Point3 | undefined {
  const cosineOf = (a: Point3, b: Point3) =>
    (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) / Math.hypot(...a) / Math.hypot(...b);
  if (!saved || !given || cosineOf(saved, given) > Math.cos(SAME_DIRECTION)) return saved ?? given;
  const written = saved.map((part) => Number(part.toFixed(4))).join();
  throw new NavMeshError('bad-setting', `the map was made with --gravity ${written}; leave that flag out`);
}
