// The flags that say how scene files are read, for every command that reads them.
import type { Command } from 'commander';
import { declaredIn } from '../base/declarations.ts';
import { CLOUD_OPTIONS, LOAD_OPTIONS, type LoadOptions, SCENE_OPTIONS } from '../io/scenes/options.ts';
import { type LoadedScene, loadedSceneOf, loadScene, readMapAlone } from '../io/scenes/scene-file.ts';
import { withEdits } from '../mapping/edits.ts';
import type { ZonesAndLinks } from '../mapping/map-objects.ts';
import { addFlags } from './flags.ts';
import { note } from './output.ts';
import { addEditsOption, editFilesFrom, type EditFlags, type SiteList } from './site-options.ts';

export type SceneFlags = LoadOptions & EditFlags;

export function addSceneOptions(command: Command): Command {
  addEditsOption(addFlags(command.optionsGroup('Scene:'), SCENE_OPTIONS));
  return addFlags(command.optionsGroup('Point clouds:'), CLOUD_OPTIONS).optionsGroup('Options:');
}

export async function loadSceneWith(files: string[], flags: SceneFlags): Promise<LoadedScene> {
  return (await loadSite(files, flags, await editFilesFrom(flags))).scene;
}

/** A scene with the zones, links and edits of some files. `plain` is without them. A saved map has none. */
export async function loadSite(
  files: string[],
  flags: SceneFlags,
  lists: SiteList[],
): Promise<{ scene: LoadedScene & ZonesAndLinks; plain?: LoadedScene }> {
  const options = declaredIn(LOAD_OPTIONS, flags);
  const map = await readMapAlone(files, options);
  if (map) {
    (await import('./site-changes.ts')).changeMap(map, lists);
    return { scene: await loadedSceneOf(map) };
  }
  const plain = await loadScene(files, options);
  plain.notes.forEach(note);
  const edited = withEdits(
    plain,
    lists.flatMap(({ edits = [] }) => edits),
    note,
  );
  const [zones, links] = [lists.flatMap(({ zones = [] }) => zones), lists.flatMap(({ links = [] }) => links)];
  return { scene: { ...edited, zones, links }, plain };
}
