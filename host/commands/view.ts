import type { Command } from 'commander';
import { holdsMesh, loadMesh } from '../api/mesh-file.ts';
import { shareScene } from '../base/scene.ts';
import { fileWord, flagWords, poseText } from '../base/command-words.ts';
import { keysOf } from '../base/declarations.ts';
import { withFile } from '../io/files.ts';
import { LOAD_OPTIONS } from '../io/scenes/options.ts';
import { BACKEND_OPTIONS } from '../pipeline/backends/choose.ts';
import { typedAmong } from './flags.ts';
import { addMeshOptions, BUILD_FLAGS, type MeshFlags, pruned } from './mesh-options.ts';
import { meshRows, note, report, table } from './output.ts';
import { recipeFrom } from './recipe.ts';
import { addSceneOptions, loadSite, type SceneFlags } from './scene-options.ts';
import { addViewerOptions, interruption, nameOf, openBrowser, type ServerFlags, until, withServer } from './serving.ts';
import { addSiteOptions, linked, type SiteFlags, siteListsFrom, ZONE_FLAGS } from './site-options.ts';

export function addView(program: Command): void {
  const command = program
    .command('view')
    .description('explore a scene or a navmesh in the browser')
    .argument(
      '<file...>',
      'a scene or a saved map, which is built; or a navmesh, with or without the scene that it was built from',
    );
  addViewerOptions(addSceneOptions(addSiteOptions(addMeshOptions(command, BACKEND_OPTIONS)))).action(view);
}

async function view(
  files: string[],
  flags: MeshFlags & SiteFlags & SceneFlags & ServerFlags,
  command: Command,
): Promise<void> {
  const areMeshes = await Promise.all(files.map(holdsMesh));
  const [saved, second] = files.filter((_, i) => areMeshes[i]);
  const scenes = files.filter((_, i) => !areMeshes[i]);
  if (second) command.error('error: view shows one navmesh; "se2nav serve" takes several');
  const unused = typedAmong(command, [...BUILD_FLAGS, ...ZONE_FLAGS]);
  if (saved && unused)
    command.error(`error: ${saved} is built already; leave out ${unused.long}, or view the scene alone`);
  const { robot, settings } = await recipeFrom(scenes, flags, command);
  const lists = await siteListsFrom(flags, robot);

  await withServer({ ...flags, maxBuildMemory: Infinity }, async ({ catalog, buildQueue, listen }) => {
    const { scene: loaded, plain } = scenes.length ? await loadSite(scenes, flags, lists) : {};
    // A saved map has its own links, which may lie where it has not been yet.
    const ownLinks = saved || plain ? undefined : loaded!.links;
    const scene = loaded && { ...shareScene(loaded), links: ownLinks };
    const options = { robot, ...settings, zones: loaded?.zones };
    const build = () => withFile(scenes.join(', '), () => buildQueue.build({ scene: scene! }, options));
    const { mesh: whole, warnings } = saved ? { mesh: await loadMesh(saved), warnings: [] } : await build();
    warnings.forEach(note);
    const mesh = pruned(ownLinks ? whole : await linked(whole, lists), flags);
    const served = { mesh, notes: loaded?.notes, warnings, scene: scene && (async () => scene) };
    catalog.put(nameOf(saved ?? scenes[0]), {
      ...served,
      ...wordsFor(scenes, flags, command),
      isFromFile: Boolean(saved),
    });
    const stop = interruption();
    const url = await listen();
    report(flags, { url, ...mesh.summary }, () => table([...meshRows(mesh), ['Viewer', `${url}  (Ctrl-C stops it)`]]));
    if (flags.open) openBrowser(url);
    await until(stop);
  });
}

/** The words with which `se2nav build` reads the same scene, and prunes its mesh in the same way. */
function wordsFor(
  scenes: string[],
  flags: MeshFlags & SiteFlags,
  command: Command,
): { readWith: string[]; prunedWith: string[] } {
  const given = keysOf(LOAD_OPTIONS).filter((key) => command.getOptionValueSource(key) === 'cli');
  const sceneFlags = Object.fromEntries(given.map((key) => [key, command.getOptionValue(key)]));
  const keepFrom = flags.keepFrom?.flatMap((pose) => flagWords({ keepFrom: poseText(pose) })) ?? [];
  const edits = flags.edits?.flatMap((file) => flagWords({ edits: file })) ?? [];
  return {
    readWith: [...scenes.map(fileWord), ...flagWords(sceneFlags), ...edits],
    prunedWith: [...keepFrom, ...flagWords({ minArea: flags.minArea || undefined })],
  };
}
