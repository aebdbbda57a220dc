// The flags that say how scene files are read, for every command that reads them.
import type { Command } from 'commander';
import { declaredIn } from '../base/declarations.ts';
import { CLOUD_OPTIONS, LOAD_OPTIONS, type LoadOptions, SCENE_OPTIONS } from '../io/scenes/options.ts';
import { type LoadedScene, loadScene } from '../io/scenes/scene-file.ts';
import { withEdits } from '../mapping/edits.ts';
import { addFlags } from './flags.ts';
import { note } from './output.ts';
import { addEditsOption, editFilesFrom, type EditFlags } from './site-options.ts';

export type SceneFlags = LoadOptions & EditFlags;

export function addSceneOptions(command: Command): Command {
  addEditsOption(addFlags(command.optionsGroup('Scene:'), SCENE_OPTIONS));
  return addFlags(command.optionsGroup('Point clouds:'), CLOUD_OPTIONS).optionsGroup('Options:');
}

export async function loadSceneWith(files: string[], flags: SceneFlags): Promise<LoadedScene> {
  const edits = (await editFilesFrom(flags)).flatMap((file) => file.edits);
  const scene = await loadScene(files, declaredIn(LOAD_OPTIONS, flags));
  scene.notes.forEach(note);
  return withEdits(scene, edits, note);
}
