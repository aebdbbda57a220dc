// The flags that say what mesh to make, and where, for every command that makes one.
import { access, constants } from 'node:fs/promises';
import { dirname, parse, resolve } from 'node:path';
import type { Command } from 'commander';
import type { EngineOptions } from '../api/engine.ts';
import { type NavMesh, PRUNE_OPTIONS } from '../api/mesh.ts';
import { type Declarations, type Given, keysOf } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import type { TypedPose } from '../base/typed-pose.ts';
import { withFile } from '../io/files.ts';
import { SETTINGS, type Settings } from '../navmesh/settings.ts';
import { ROBOT_CHANGES } from '../robot/adjust.ts';
import { parsePose, repeated } from './arguments.ts';
import { addFlags } from './flags.ts';
import type { OutputFlags } from './output.ts';
import { MeshPoses } from './poses.ts';
import { addRobotOptions, type RobotFlags } from './robot-options.ts';

export interface MeshFlags extends OutputFlags, RobotFlags, Settings, EngineOptions, Given<typeof PRUNE_OPTIONS> {
  output?: string;
  keepFrom?: TypedPose[];
}

/** The flags whose values a saved mesh or map has already. */
export const BUILD_FLAGS = ['robot', ...keysOf(ROBOT_CHANGES), ...keysOf(SETTINGS)];

export function addOutputOption(command: Command): Command {
  return command.option(
    '-o, --output <file>',
    "where to save the navmesh (default: the input's name with .se2nav, here)",
  );
}

/** `backend` declares the flags that say where the kernels run. */
export function addMeshOptions(command: Command, backend: Declarations): Command {
  addPruningOptions(addRobotOptions(command).optionsGroup('Mesh:'));
  return addFlags(command, { ...SETTINGS, ...backend }).optionsGroup('Options:');
}

export function addPruningOptions(command: Command): Command {
  const keepFrom = 'keep only what can be reached from here; may be repeated';
  return addFlags(command.option('--keep-from <x,y,z>', keepFrom, repeated(parsePose)), PRUNE_OPTIONS);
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
