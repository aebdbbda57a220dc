import type { Command } from 'commander';
import { ENGINE_OPTIONS } from '../api/engine.ts';
import { loadMap } from '../api/live-map.ts';
import { loadMesh } from '../api/mesh-file.ts';
import { NavMeshError } from '../base/errors.ts';
import { holdsMap } from '../io/map-file.ts';
import { SERVER_LIMITS } from '../server/options.ts';
import { addFlags } from './flags.ts';
import { type OutputFlags, report } from './output.ts';
import { addAddressOptions, interruption, nameOf, type ServerFlags, until, withServer } from './serving.ts';

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('plan, build and map over HTTP')
    .argument('[mesh...]', "navmesh or map files, each served under its file's name without the extension");
  addFlags(addAddressOptions(command), { ...SERVER_LIMITS, ...ENGINE_OPTIONS }).action(serve);
}

async function serve(files: string[], flags: ServerFlags & OutputFlags): Promise<void> {
  const names = files.map(nameOf);
  const twice = names.findIndex((name, i) => names.indexOf(name) < i);
  if (twice >= 0)
    throw new NavMeshError('file', `${files[twice]}: another file is served as "${names[twice]}" already; rename one`);
  if (files.length > flags.maxMeshes!)
    throw new NavMeshError('bad-setting', `there are ${files.length} files; raise --max-meshes`);

  await withServer(flags, async ({ catalog, buildQueue, listen }) => {
    for (const [i, file] of files.entries()) {
      if (await holdsMap(file)) catalog.putMap(names[i], await loadMap(file));
      else catalog.put(names[i], { mesh: await loadMesh(file) });
    }
    // Their graphs are made now, while there is no client to hold up.
    for (const { mesh } of catalog.entries) void mesh.summary;
    await buildQueue.open();
    const stop = interruption();
    const url = await listen();
    report(flags, { url, meshes: names }, () => [
      `Serving ${names.join(', ') || 'no meshes yet'} at ${url}`,
      `The routes are in ${url}/openapi.json. Ctrl-C stops it.`,
    ]);
    await until(stop);
  });
}
