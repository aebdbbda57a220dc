// The flags that say what mesh to make, and where, for every command that makes one.
import { access, constants } from 'node:fs/promises';
import { dirname, parse, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import type { NavMesh } from '../api/mesh.ts';
import { NavMeshError } from '../base/errors.ts';
import type { TypedPose } from '../base/typed-pose.ts';
import { withFile } from '../io/files.ts';
import { DEFAULT_SETTINGS, type Settings } from '../navmesh/settings.ts';
import { BACKEND_CHOICES, type BackendChoice } from '../pipeline/backends/choose.ts';
import { ROBOT_CHANGES } from '../robot/adjust.ts';
import { parseNumber, parsePose, repeated, wholeBetween } from './arguments.ts';
import type { OutputFlags } from './output.ts';
import { MeshPoses } from './poses.ts';
import { addRobotOptions, type RobotFlags } from './robot-options.ts';

export interface MeshFlags extends OutputFlags, RobotFlags, Settings {
  output?: string;
  keepFrom?: TypedPose[];
  minArea?: number;
  backend: BackendChoice;
  dawn?: string[];
  threads?: number;
}

/** The flags whose values a saved mesh or map has already. */
export const BUILD_FLAGS = ['robot', ...ROBOT_CHANGES, ...Object.keys(DEFAULT_SETTINGS)];

export function addOutputOption(command: Command): Command {
  return command.option(
    '-o, --output <file>',
    "where to save the navmesh (default: the input's name with .se2nav, here)",
  );
}

export function addMeshOptions(command: Command, backend: BackendChoice): Command {
  const { cellSize, tileSize, channels, refinement, clearance, method } = DEFAULT_SETTINGS;
  addPruningOptions(addRobotOptions(command).optionsGroup('Mesh:'))
    .option('--clearance <metres>', 'a margin around the footprint', parseNumber, clearance)
    .option('--cell-size <metres>', 'the side of a cell', parseNumber, cellSize)
    .option('--tile-size <cells>', 'the side of a tile', parseNumber, tileSize)
    .option('--channels <count>', 'yaw channels in a full turn', parseNumber, channels)
    .option('--refinement <count>', 'patches along a cell at pinch points: 1, 2, 4 or 8', parseNumber, refinement)
    .addOption(
      new Option('--method <name>', "plain is the paper's, without the guarantee")
        .choices(['sound', 'plain'])
        .default(method),
    );
  return addBackendOptions(command, backend).optionsGroup('Options:');
}

export function addPruningOptions(command: Command): Command {
  return command
    .option('--keep-from <x,y,z>', 'keep only what can be reached from here; may be repeated', repeated(parsePose))
    .option('--min-area <m²>', 'drop islands smaller than this', parseNumber);
}

export function addThreadsOption(command: Command): Command {
  return command.option(
    '--threads <count>',
    'the most for a large build (default: one a core, up to 8)',
    wholeBetween(1, 256),
  );
}

export function addBackendOptions(command: Command, backend: BackendChoice): Command {
  return command
    .addOption(new Option('--backend <name>', 'where the kernels run').choices(BACKEND_CHOICES).default(backend))
    .option('--dawn <flag>', 'a flag for Dawn, such as backend=opengles; may be repeated', repeated(String));
}

export function outputFor(input: string, { output }: MeshFlags): string {
  return output ?? `${parse(resolve(input)).name}.se2nav`;
}

/** Finds out before the work, and not after it, that an output cannot be written or would replace another file of ours. */
export async function checkOutputs(outputs: (string | undefined)[], inputs: (string | undefined)[]): Promise<void> {
  const taken = new Set(inputs.filter((file) => file !== undefined).map((file) => resolve(file)));
  for (const output of outputs.filter((file) => file !== undefined)) {
    if (taken.has(resolve(output)))
      throw new NavMeshError('file', `${output}: this is one of the inputs or outputs already; give another name`);
    taken.add(resolve(output));
    await withFile(output, () => access(dirname(output), constants.W_OK));
  }
}

export function pruned(whole: NavMesh, { keepFrom, minArea }: MeshFlags): NavMesh {
  const { goal } = new MeshPoses(whole);
  const starts = keepFrom?.map((pose) => goal('--keep-from', pose));
  const mesh = starts || minArea ? whole.prune({ keepFrom: starts, minArea }) : whole;
  if (whole.summary.polygons && !mesh.summary.polygons)
    throw new NavMeshError('bad-setting', `no component has ${minArea} m²; lower --min-area`);
  return mesh;
}
