// The flags that say how scene files are read, for every command that reads them.
import { type Command, Option } from 'commander';
import {
  FLOOR_CHOICES,
  type LoadedScene,
  type LoadOptions,
  loadScene,
  UP_CHOICES,
  VIEWPOINT_CHOICES,
} from '../io/scenes/scene-file.ts';
import { parseDirection, parseNumber } from './arguments.ts';
import { note } from './output.ts';

export type SceneFlags = LoadOptions;

export function addSceneOptions(command: Command): Command {
  return command
    .optionsGroup('Scene:')
    .addOption(new Option('--up <axis>', "the scene's upward axis").choices(UP_CHOICES).default('auto'))
    .option('--scale <metres>', 'metres in one unit, such as 0.001 for millimetres', parseNumber)
    .addOption(new Option('--floors <facing>', 'which level faces are ground').choices(FLOOR_CHOICES).default('auto'))
    .option('--gravity <x,y,z|auto>', 'the way down, in a scene that is not level', parseGravity)
    .optionsGroup('Point clouds:')
    .option('--trajectory <file>', 'the poses that it was recorded from, to tell floors from ceilings')
    .addOption(keepStraysOption())
    .option('--voxel-size <metres>', 'the side of a voxel of the surface that is shown', parseNumber)
    .addOption(
      new Option('--viewpoint <use>', 'for PCD: whether VIEWPOINT moves the points')
        .choices(VIEWPOINT_CHOICES)
        .default('auto'),
    )
    .optionsGroup('Options:');
}

export function keepStraysOption(): Option {
  return new Option('--keep-strays', 'keep points that stand alone, and mirror images under the floor');
}

export async function loadSceneWith(files: string[], flags: SceneFlags): Promise<LoadedScene> {
  const { up, scale, floors, gravity, trajectory, keepStrays, voxelSize, viewpoint } = flags;
  const scene = await loadScene(files, { up, scale, floors, gravity, trajectory, keepStrays, voxelSize, viewpoint });
  for (const line of scene.notes) note(line);
  return scene;
}

function parseGravity(text: string): LoadOptions['gravity'] {
  return text === 'auto' ? text : parseDirection(text);
}
