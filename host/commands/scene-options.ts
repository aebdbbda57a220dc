// The flags that say how scene files are read, for every command that reads them.
import type { Command } from 'commander';
import { declaredIn } from '../base/declarations.ts';
import { CLOUD_OPTIONS, LOAD_OPTIONS, type LoadOptions, SCENE_OPTIONS } from '../io/scenes/options.ts';
import { type LoadedScene, loadScene } from '../io/scenes/scene-file.ts';
import { addFlags } from './flags.ts';
import { note } from './output.ts';

export type SceneFlags = LoadOptions;

export function addSceneOptions(command: Command): Command {
  addFlags(command.optionsGroup('Scene:'), SCENE_OPTIONS);
  return addFlags(command.optionsGroup('Point clouds:'), CLOUD_OPTIONS).optionsGroup('Options:');
}

export async function loadSceneWith(files: string[], flags: SceneFlags): Promise<LoadedScene> {
  const scene = await loadScene(files, declaredIn(LOAD_OPTIONS, flags));
  scene.notes.forEach(note);
  return scene;
}
