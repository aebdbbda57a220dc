import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import type { LiveMap } from '../api/live-map.ts';
import { loadMesh } from '../api/mesh-file.ts';
import type { NavMesh } from '../api/mesh.ts';
import { omit, resolve, type Resolved } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import { holdsMap } from '../io/map-file.ts';
import { readIntrinsics } from '../io/recordings/intrinsics.ts';
import type { Placement } from '../mapping/map-format.ts';
import { PLAN_OPTIONS, resolvePlanOptions } from '../plan/options.ts';
import type { NodeOptions } from '../ros/node.ts';
import { ROBOT_STATE_OPTIONS, SAVE_OPTIONS, TOURING_OPTIONS } from '../ros/options.ts';
import { parseBounds, repeated } from './arguments.ts';
import { addFlags, typedAmong } from './flags.ts';
import {
  addDepthOptions,
  addFrameOptions,
  addPriorOptions,
  addSensorOptions,
  MAP_BACKEND,
  MAP_FLAGS,
  type MapFlags,
  openMap,
} from './map-options.ts';
import { MapSaver, newMapFile } from './map-saver.ts';
import { addMeshOptions, checkOutputs, pruned } from './mesh-options.ts';
import { note, report } from './output.ts';
import { addPlanOptions, type PlanFlags, planOptionsFrom } from './plan-options.ts';
import { interruption } from './serving.ts';
import { changesTo } from './site-changes.ts';
import { addSiteOptions, linked, linkFilesFrom, siteFiles, ZONE_FLAGS } from './site-options.ts';

type NodeFlags = Omit<NodeOptions, 'topics' | 'plan' | 'rosArguments' | 'save' | 'say' | 'onReady'>;

interface Flags extends MapFlags, PlanFlags, NodeFlags, Resolved<typeof SAVE_OPTIONS> {
  topic?: string[];
  intrinsics?: string;
  saveMap?: string;
}

/** A real robot cannot wait long for a path. */
const PLAN_DEFAULTS = { timeLimit: 1000 };
/** The flags that only a node which maps has a use for. */
const MAPPING_FLAGS = ['topic', 'clearStart', 'saveMap', 'edits', 'output', 'explore', 'exploreBounds'];
const ROS_2_ARGUMENTS = '--ros-args';

export function addRos(program: Command): void {
  const command = program
    .command('ros')
    .description('run as a ROS 2 or ROS 1 node, which maps from live topics and answers goals')
    .usage('[options] [mesh or map] [from:=to ...] [--ros-args ...]')
    .argument('[file...]', 'a saved map to go on with, or a navmesh on which only to plan')
    // Nav2 would take the end of a partial path for the goal.
    .addOption(new Option('--nav2', "stand in for Nav2's planner_server").conflicts('partial'))
    .addOption(new Option('--explore', 'explore from the start, without a call to se2nav/explore').conflicts('nav2'))
    .addOption(
      new Option('--explore-bounds <x,y,z,x,y,z>', 'explore only between these corners')
        .argParser(parseBounds)
        .conflicts('nav2'),
    )
    .option('--save-map <file>', 'where to save the map (default: the given map, or a new file under ~/.ros/se2nav)')
    .option('-o, --output <file>', 'also save the navmesh');
  addSiteOptions(addMeshOptions(addFlags(addPriorOptions(command), SAVE_OPTIONS), MAP_BACKEND))
    .optionsGroup('ROS:')
    .option(
      '--topic <name>',
      'clouds or depth images; may be repeated (default: the one topic of clouds)',
      repeated(String),
    )
    .option('--tf <name>', "the robot's tf topic or its namespace", '/tf');
  addFlags(
    addFrameOptions(command, "a saved map's, or map with a mesh, a prior or --nav2, or the root"),
    ROBOT_STATE_OPTIONS,
  );
  addSensorOptions(addDepthOptions(command));
  addPlanOptions(command.optionsGroup('Planning:'), omit(PLAN_OPTIONS, 'previous', 'stages'), PLAN_DEFAULTS);
  addFlags(command.optionsGroup('Tours:'), TOURING_OPTIONS).optionsGroup('Options:').action(ros);
}

/** ROS 2's own flags look like ours, so the parser is told to take them as they are. */
export function withRosArguments(args: string[]): string[] {
  const first = args[0] === 'ros' ? args.indexOf(ROS_2_ARGUMENTS) : -1;
  return first < 0 ? args : args.toSpliced(first, 0, '--');
}

async function ros(operands: string[], flags: Flags, command: Command): Promise<void> {
  const own = operands.slice(0, [...operands, ROS_2_ARGUMENTS].indexOf(ROS_2_ARGUMENTS));
  const [file, ...otherFiles] = own.filter((operand) => !operand.includes(':='));
  if (otherFiles.length) command.error(`error: give one mesh or map, and not ${otherFiles[0]} too`);
  const isMesh = file !== undefined && !(await holdsMap(file));
  if (file !== undefined)
    refuseFlags(command, file, isMesh ? [...MAP_FLAGS, ...MAPPING_FLAGS, ...ZONE_FLAGS] : MAP_FLAGS);

  const options = {
    ...flags,
    ...resolve('bad-setting', { ...SAVE_OPTIONS, ...ROBOT_STATE_OPTIONS, ...TOURING_OPTIONS }, flags),
    rosArguments: operands.filter((operand, i) => i >= own.length || operand.includes(':=')),
    topics: [...new Set(flags.topic)],
    camera: flags.intrinsics === undefined ? undefined : await readIntrinsics(flags.intrinsics),
    plan: resolvePlanOptions(planOptionsFrom(flags)),
    say: note,
    onReady: (name: string, version: number) =>
      report(flags, { name, version }, () => [`Running as ${name} in ROS ${version}. Ctrl-C stops it.`]),
  };
  // A robot's terminal may close at any time, and the map must be saved even then.
  const stop = interruption(['SIGHUP']);
  process.stderr.on('error', () => {});
  const { runNode } = await import('../ros/node.ts');
  const run = (source: LiveMap | NavMesh, placement: Placement = {}, save = async () => '') => {
    const { worldFrame: savedFrame, gravity = flags.gravity } = placement;
    const worldFrame = flags.worldFrame ?? savedFrame ?? (file || flags.prior || flags.nav2 ? 'map' : undefined);
    if (savedFrame !== undefined && worldFrame !== savedFrame)
      note(`${file} was made in the frame ${savedFrame}, which is taken to be the same as ${worldFrame}.`);
    return runNode(source, { ...options, worldFrame, gravity, save }, stop);
  };
  if (isMesh) return run(pruned(await linked(await loadMesh(file), await linkFilesFrom(flags)), flags));

  const mapFile = flags.saveMap ?? file ?? (await newMapFile());
  await checkOutputs(
    [mapFile, flags.output],
    [flags.robot, flags.intrinsics, ...(flags.prior ?? []), ...siteFiles(flags)],
  );
  await checkOutputs([flags.output], [file]);
  if (file === undefined && flags.saveMap !== undefined && existsSync(flags.saveMap))
    throw new NavMeshError(
      'file',
      `${flags.saveMap}: a new map would replace it; give it without --save-map to go on with it, or give another name`,
    );
  const { map, lists } = await openMap(file, flags);
  const saver = new MapSaver(map, mapFile, flags);
  try {
    await map.change(changesTo(await map.objects(), lists));
    await map.update();
    await saver.saveAround(() => run(map, map.placement, () => saver.save()), flags.saveEvery);
  } finally {
    await map.close();
  }
}

function refuseFlags(command: Command, file: string, names: string[]): void {
  const given = typedAmong(command, names);
  if (given)
    throw new NavMeshError('bad-setting', `${file}: ${given.long} cannot be used with this file; leave it out`);
}
