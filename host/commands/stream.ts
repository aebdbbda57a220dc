import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { NavMeshError } from '../errors.ts';
import { withFile } from '../io/files.ts';
import { saveMesh } from '../io/mesh-file.ts';
import { writePly } from '../io/write-ply.ts';
import { createMap, type LiveMap, loadMap, type Update } from '../online/live-map.ts';
import { DEFAULT_RUN_OPTIONS, type RunOptions } from '../online/options.ts';
import { type FolderOptions, openFolder } from '../recording/folder.ts';
import { play, type PlayOptions } from '../recording/play.ts';
import type { RosOptions } from '../recording/ros.ts';
import type { Source } from '../recording/source.ts';
import { resolveSettings } from '../settings.ts';
import { DEFAULT_VOXEL_SIZE } from '../surface/cloud.ts';
import { parseDirection, parseNumber, parsePoint, parsePositive } from './arguments.ts';
import {
  addMeshOptions,
  addOutputOption,
  checkOutputs,
  type MeshFlags,
  outputFor,
  pruned,
  RECIPE_FLAGS,
} from './mesh-options.ts';
import { backendRow, meshRows, note, progressBar, report, table } from './output.ts';
import { robotFrom } from './robot-options.ts';
import { addViewerOptions, interruption, nameOf, openBrowser, type ServerFlags, until, withServer } from './serving.ts';

interface Flags extends MeshFlags, FolderOptions, RosOptions, PlayOptions, ServerFlags, Omit<RunOptions, 'backend'> {
  voxelSize: number;
  resume?: string;
  saveMap?: string;
  surface?: string;
  view?: boolean;
}

interface Job {
  input: string;
  output: string;
  source: Source;
  map: LiveMap;
  stop: AbortSignal;
}

/** How many milliseconds the recording waits for a browser that is opening. */
const BROWSER_WAIT = 10_000;
const INTERRUPTED = 130;

export function addStream(program: Command): void {
  const { minRange, maxRange, maxPoints, memoryBudget } = DEFAULT_RUN_OPTIONS;
  const command = program
    .command('stream')
    .description('map from a recording of posed point clouds or depth images')
    .argument('<recording>', 'a folder of PCD, PLY or PNG files, an MCAP file or a ROS 1 bag');
  addMeshOptions(addOutputOption(command), 'cpu')
    .option('--surface <file.ply>', 'also save the reconstructed surface')
    .option('--save-map <file>', 'also save the map, to go on with later')
    .addOption(new Option('--resume <file>', 'go on with a saved map').conflicts([...RECIPE_FLAGS, 'voxelSize']))
    .optionsGroup('Folders:')
    .option('--trajectory <file>', 'TUM or KITTI poses from sensor to world, a line for each frame')
    .option('--intrinsics <file>', 'the camera matrix of depth images')
    .option('--depth-scale <units>', 'depth units in a metre', parsePositive, 1000)
    .optionsGroup('ROS:')
    .option('--topic <name>', 'the PointCloud2 topic, if there are several')
    .option('--odometry <name>', 'the Odometry topic, if there are several')
    .option('--world-frame <name>', 'the frame to map in (default: the root)')
    .option('--base-frame <name>', "the robot's frame on the ground, such as base_footprint")
    .optionsGroup('Sensor:')
    .addOption(
      new Option('--sensor-at <x,y,z>', 'where the sensor is on the robot, which it faces along')
        .argParser(parsePoint)
        .conflicts('baseFrame'),
    )
    .option('--gravity <x,y,z>', 'the way down, in a world that is not level', parseDirection)
    .option('--min-range <metres>', 'ignore nearer points', parseNumber, minRange)
    .option('--max-range <metres>', 'add no farther points', parseNumber, maxRange)
    .option('--max-points <count>', 'thin larger clouds to this', parseNumber, maxPoints)
    .option('--voxel-size <metres>', 'the side of a voxel of the surface', parseNumber, DEFAULT_VOXEL_SIZE)
    .option('--memory-budget <MB>', 'pack far blocks past this', parseNumber, memoryBudget)
    .optionsGroup('Viewer:')
    .option('--view', 'show the map in the browser as it grows, and stay until Ctrl-C');
  addViewerOptions(command).action(stream);
}

async function stream(input: string, flags: Flags): Promise<void> {
  const output = outputFor(input, flags);
  const inputs = [input, flags.trajectory, flags.intrinsics, flags.robot];
  await checkOutputs([output, flags.surface, flags.saveMap], inputs);
  await checkOutputs([output, flags.surface], [flags.resume]);
  if (!/\.ply$/i.test(flags.surface ?? '.ply'))
    throw new NavMeshError('file', `${flags.surface}: the surface is saved as PLY; end its name in .ply`);
  const source = await openSource(input, flags);
  const map = await openMap(flags);
  const job = { input, output, source, map, stop: interruption() };
  await (flags.view ? mapInView(job, flags) : mapAndSave(job, flags)).finally(() => map.close());
}

function mapInView(job: Job, flags: Flags): Promise<void> {
  return withServer(flags, async ({ catalog, listen }) => {
    const entry = catalog.putMap(nameOf(resolve(job.input)), job.map, true);
    const url = await listen();
    note(`The viewer is at ${url}`);
    if (flags.open && openBrowser(url)) {
      const signal = AbortSignal.any([job.stop, AbortSignal.timeout(BROWSER_WAIT)]);
      await once(catalog, 'listener', { signal }).catch(() => {});
    }
    await mapAndSave(job, flags, (update) => catalog.update(entry, update));
    if (!job.stop.aborted) note(`The viewer stays at ${url} until Ctrl-C.`);
    await until(job.stop);
  });
}

async function mapAndSave(
  { input, output, source, map, stop }: Job,
  flags: Flags,
  onUpdate?: (update: Update) => void,
): Promise<void> {
  const onProgress = progressBar('Mapping');
  const played = await play(source, map, { ...flags, signal: stop, onProgress, onProblem: note, onUpdate }).finally(
    () => onProgress(1),
  );
  if (stop.aborted) note(`Interrupted after ${played.frames} of ${source.count} frames; saving what was mapped.`);
  if (!played.frames) throw new NavMeshError('bad-frame', `${input}: no frame could be used`);
  if (flags.saveMap) await map.save(flags.saveMap);
  if (flags.surface) await writePly(flags.surface, await map.surface());
  if (!map.mesh.summary.polygons) {
    const causes =
      'Z is up (see --gravity), that poses lead from sensor to world, and that the floor was seen closely enough (see --voxel-size)';
    note(`The robot fits nowhere in the map yet; check that ${causes}.`);
  }
  const mesh = pruned(map.mesh, flags);
  await saveMesh(output, mesh);

  const { backend, adapter, reason } = map.status;
  const { frames, skipped, update } = played;
  report(flags, { file: output, ...played, backend, adapter, reason, ...mesh.summary }, () =>
    table([
      ['Frames', `${frames} used, ${skipped} skipped`],
      backendRow(map.status),
      ...meshRows(mesh),
      ['Time', `${update.meanMs.toFixed(0)} ms a frame, and ${update.maxMs.toFixed(0)} ms at most`],
      ['Saved', [output, flags.surface, flags.saveMap].filter(Boolean).join(', ')],
    ]),
  );
  if (stop.aborted) process.exitCode = INTERRUPTED;
  else if (played.isCut) process.exitCode = 1;
}

async function openSource(input: string, flags: Flags): Promise<Source> {
  if ((await withFile(input, () => stat(input))).isDirectory()) return openFolder(input, flags);
  const { openRecording } = await import('../recording/ros.ts');
  return openRecording(input, flags, note);
}

async function openMap(flags: Flags): Promise<LiveMap> {
  const { backend, dawn, minRange, maxRange, maxPoints, memoryBudget, voxelSize } = flags;
  const run = { backend, dawn, minRange, maxRange, maxPoints, memoryBudget };
  if (flags.resume) return loadMap(flags.resume, run);
  return createMap({ ...run, ...resolveSettings(flags), voxelSize, robot: await robotFrom(flags) });
}
