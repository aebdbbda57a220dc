import { type EventEmitter, once } from 'node:events';
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import type { LiveMap, Update } from '../api/live-map.ts';
import { saveMesh } from '../api/mesh-file.ts';
import { emptyZoneWarnings } from '../audit/empty-zones.ts';
import { NavMeshError } from '../base/errors.ts';
import { withCheckedCloud } from '../base/scene.ts';
import { writePly } from '../io/exports/ply.ts';
import { openRecording, type RecordingOptions } from '../io/recordings/recording.ts';
import type { Provenance, Source } from '../io/recordings/source.ts';
import { surfaceOf } from '../mapping/surface/surface.ts';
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
import { addMeshOptions, addOutputOption, checkOutputs, outputFor, pruned } from './mesh-options.ts';
import { backendRow, meshRows, note, progressBar, report, type Row, table } from './output.ts';
import { play, type PlayOptions } from './playback.ts';
import { addViewerOptions, interruption, nameOf, openBrowser, type ServerFlags, until, withServer } from './serving.ts';
import { changesTo } from './site-changes.ts';
import { addSiteOptions, checkLinkEnds, siteFiles, type SiteList } from './site-options.ts';

interface Flags extends MapFlags, RecordingOptions, PlayOptions, ServerFlags {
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
  lists: SiteList[];
  stop: AbortSignal;
}

/** How many milliseconds the recording waits for a browser that is opening. */
const BROWSER_WAIT = 10_000;
const INTERRUPTED = 130;

export function addStream(program: Command): void {
  const command = program
    .command('stream')
    .description('map from a recording of posed point clouds or depth images')
    .argument('<recording>', 'a folder of PCD, PLY or PNG files, a rosbag2 folder, or a .mcap, .db3 or .bag file');
  addSiteOptions(addMeshOptions(addPriorOptions(addOutputOption(command)), MAP_BACKEND))
    .option('--surface <file.ply>', 'also save the reconstructed surface')
    .option('--save-map <file>', 'also save the map, to go on with later')
    .addOption(new Option('--resume <file>', 'go on with a saved map').conflicts(MAP_FLAGS))
    .optionsGroup('Folders:')
    .option('--trajectory <file>', "poses from sensor to world: TUM, KITTI, EuRoC, or a SLAM program's");
  addDepthOptions(command)
    .optionsGroup('ROS:')
    .option('--topic <name>', 'the topic of clouds or depth images, if there are several')
    .option('--tf <name>', "the robot's tf topic or namespace, if there are several");
  addSensorOptions(addFrameOptions(command, 'the root'))
    .optionsGroup('Viewer:')
    .option('--view', 'show the map in the browser as it grows, and stay until Ctrl-C');
  addViewerOptions(command).action(stream);
}

async function stream(input: string, flags: Flags, command: Command): Promise<void> {
  if (flags.clearStart && flags.baseFrame === undefined && !flags.sensorAt)
    command.error("error: --clear-start needs the robot's own pose; give --base-frame or --sensor-at");
  const output = outputFor(input, flags);
  const inputs = [input, flags.trajectory, flags.intrinsics, flags.robot, ...(flags.prior ?? []), ...siteFiles(flags)];
  await checkOutputs([output, flags.surface, flags.saveMap], inputs);
  await checkOutputs([output, flags.surface], [flags.resume]);
  if (!/\.ply$/i.test(flags.surface ?? '.ply'))
    throw new NavMeshError('file', `${flags.surface}: the surface is saved as PLY; end its name in .ply`);
  const source = await openRecording(input, flags, note);
  try {
    const { map, lists } = await openMap(flags.resume, flags);
    map.placement.worldFrame = source.provenance?.chain[0] ?? map.placement.worldFrame;
    const job = { input, output, source, map, lists, stop: interruption() };
    const run = flags.view ? mapInView : mapAndSave;
    await run(job, flags).finally(() => map.close());
  } finally {
    source.close?.();
  }
}

function mapInView(job: Job, flags: Flags): Promise<void> {
  return withServer(flags, async ({ catalog, listen }) => {
    const entry = catalog.putMap(nameOf(resolve(job.input)), job.map, true);
    const url = await listen();
    note(`The viewer is at ${url}`);
    if (flags.open && openBrowser(url)) await waitForBrowser(catalog, job.stop);
    await mapAndSave(job, flags, (update) => catalog.update(entry, update));
    if (!job.stop.aborted) note(`The viewer stays at ${url} until Ctrl-C.`);
    await until(job.stop);
  });
}

/** The timer is our own: one from AbortSignal.timeout can be collected inside AbortSignal.any, and then never fires. */
async function waitForBrowser(catalog: EventEmitter, stop: AbortSignal): Promise<void> {
  const waiting = new AbortController();
  const timer = setTimeout(() => waiting.abort(), BROWSER_WAIT);
  const browser = once(catalog, 'listener', { signal: waiting.signal }).catch(() => {});
  await Promise.race([browser, until(stop)]);
  clearTimeout(timer);
  waiting.abort();
}

async function mapAndSave(
  { input, output, source, map, lists, stop }: Job,
  flags: Flags,
  onUpdate?: (update: Update) => void,
): Promise<void> {
  // An edit acts on what the map holds when it is made, so one that is new comes after the recording.
  const changes = [...changesTo(await map.objects(), lists)];
  await map.change(new Map(changes.filter(([, object]) => !object?.edits)));
  const onProgress = progressBar('Mapping');
  const listeners = { signal: stop, onProgress, onProblem: note, onUpdate };
  const played = await play(source, map, { ...flags, ...map.placement, ...listeners }).finally(() => onProgress(1));
  if (stop.aborted)
    note(`Interrupted after ${played.frames} of ${source.frames.length} frames; saving what was mapped.`);
  if (!played.frames) throw new NavMeshError('bad-frame', `${input}: no frame could be used, for the reasons above`);
  await map.change(new Map(changes.filter(([, object]) => object?.edits)));
  const last = await map.update();
  if (last.changed.length) onUpdate?.(last);
  if (flags.saveMap) await map.save(flags.saveMap);
  if (flags.surface) await writePly(flags.surface, surfaceOf(await map.surface()));
  if (!map.mesh.summary.polygons) {
    const causes =
      'Z is up (see --gravity), that poses lead from sensor to world, and that the floor is within --max-range';
    note(`The robot fits nowhere in the map yet; check that ${causes}.`);
  }
  const { zones, robot } = map.mesh;
  if (zones.length) emptyZoneWarnings(withCheckedCloud(await map.surface()), zones, robot.maxSlope).forEach(note);
  const mesh = pruned(map.mesh, flags);
  await saveMesh(output, mesh);

  const { backend, adapter, reason, megabytes, jumps } = map.status;
  const { frames, skipped, update } = played;
  const status = { backend, adapter, reason, megabytes, jumps };
  report(flags, { file: output, ...played, ...source.provenance, ...status, ...mesh.summary }, () =>
    table([
      ['Frames', `${frames} used, ${skipped} skipped`],
      ...provenanceRows(source.provenance),
      backendRow(map.status),
      ...meshRows(mesh),
      ['Time', `${update.meanMs.toFixed(0)} ms a frame, and ${update.maxMs.toFixed(0)} ms at most`],
      ['Saved', [output, flags.surface, flags.saveMap].filter(Boolean).join(', ')],
    ]),
  );
  if (stop.aborted) process.exitCode = INTERRUPTED;
  else if (played.isCut) process.exitCode = 1;
  // Last, so that a misplaced link does not cost the map.
  else await checkLinkEnds(map.mesh, lists);
}

function provenanceRows(provenance?: Provenance): Row[] {
  if (!provenance) return [];
  const { topic, chain, poseTopics } = provenance;
  const origin = poseTopics.length ? `, from ${poseTopics.join(' and ')}` : '';
  return [
    ['Topic', topic],
    ['Poses', chain.join(' → ') + origin],
  ];
}
