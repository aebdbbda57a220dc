import type { Command } from 'commander';
import { withFile } from '../io/files.ts';
import { holdsMesh, loadMesh } from '../io/mesh-file.ts';
import { shareScene } from '../scene.ts';
import { resolveSettings } from '../settings.ts';
import { addMeshOptions, type MeshFlags, pruned, RECIPE_FLAGS } from './mesh-options.ts';
import { meshRows, report, table } from './output.ts';
import { robotFrom } from './robot-options.ts';
import { addSceneOptions, loadSceneWith, type SceneFlags } from './scene-options.ts';
import { addViewerOptions, interruption, nameOf, openBrowser, type ServerFlags, until, withServer } from './serving.ts';

export function addView(program: Command): void {
  const command = program
    .command('view')
    .description('explore a scene or a navmesh in the browser')
    .argument('<file...>', 'a scene, which is built; or a navmesh, with or without the scene that it was built from');
  addViewerOptions(addSceneOptions(addMeshOptions(command, 'auto'))).action(view);
}

async function view(files: string[], flags: MeshFlags & SceneFlags & ServerFlags, command: Command): Promise<void> {
  const areMeshes = await Promise.all(files.map(holdsMesh));
  const [[saved, second], scenes] = [true, false].map((kind) => files.filter((_, i) => areMeshes[i] === kind));
  if (second) command.error('error: view shows one navmesh; "se2nav serve" takes several');
  const idle = command.options.find(
    (option) =>
      RECIPE_FLAGS.includes(option.attributeName()) && command.getOptionValueSource(option.attributeName()) === 'cli',
  );
  if (saved && idle) command.error(`error: ${saved} is built already; leave out ${idle.long}, or view the scene alone`);
  const options = { robot: await robotFrom(flags), ...resolveSettings(flags) };

  await withServer(flags, async ({ catalog, workshop, listen }) => {
    const scene = scenes.length ? shareScene(await loadSceneWith(scenes, flags)) : undefined;
    const whole = await (saved ? loadMesh(saved) : withFile(scenes.join(', '), () => workshop.build(scene!, options)));
    const mesh = pruned(whole, flags);
    catalog.put(nameOf(saved ?? scenes[0]), { mesh, scene: scene && (async () => scene) });
    const stop = interruption();
    const url = await listen();
    report(flags, { url, ...mesh.summary }, () => table([...meshRows(mesh), ['Viewer', `${url}  (Ctrl-C stops it)`]]));
    if (flags.open) openBrowser(url);
    await until(stop);
  });
}
