import type { Command } from 'commander';
import { loadMap } from '../api/live-map.ts';
import { loadMesh } from '../api/mesh-file.ts';
import { NavMeshError } from '../base/errors.ts';
import { readStart, withFile } from '../io/files.ts';
import { isMapFile } from '../mapping/map-format.ts';
import { DEFAULT_SERVER_OPTIONS, type ServerOptions } from '../server/options.ts';
import { parsePositive, wholeBetween } from './arguments.ts';
import { addBackendOptions, addThreadsOption } from './mesh-options.ts';
import { type OutputFlags, report } from './output.ts';
import { addAddressOptions, interruption, nameOf, type ServerFlags, until, withServer } from './serving.ts';

export function addServe(program: Command): void {
  const { port, maxUpload, maxBuilds, maxBuildMemory, maxMeshes, buildTimeout } = DEFAULT_SERVER_OPTIONS;
  const command = program
    .command('serve')
    .description('plan, build and map over HTTP')
    .argument('[mesh...]', "navmesh or map files, each served under its file's name without the extension");
  addAddressOptions(command, port)
    .option('--max-upload <MB>', 'the largest scene', parsePositive, maxUpload)
    .option('--max-builds <count>', 'how many may be under way or waiting', wholeBetween(0, 1000), maxBuilds)
    .option('--max-build-memory <MB>', 'stop a build that takes more', parsePositive, maxBuildMemory)
    .option('--max-meshes <count>', 'how many meshes and maps are held', wholeBetween(1, 1e6), maxMeshes)
    .option('--build-timeout <seconds>', 'stop a build after this long', wholeBetween(1, 1e6), buildTimeout);
  addThreadsOption(addBackendOptions(command, 'auto')).action(serve);
}

async function serve(files: string[], flags: ServerFlags & ServerOptions & OutputFlags): Promise<void> {
  const names = files.map(nameOf);
  const twice = names.findIndex((name, i) => names.indexOf(name) < i);
  if (twice >= 0)
    throw new NavMeshError('file', `${files[twice]}: another file is served as "${names[twice]}" already; rename one`);
  if (files.length > flags.maxMeshes)
    throw new NavMeshError('bad-setting', `there are ${files.length} files; raise --max-meshes`);

  await withServer(flags, async ({ catalog, buildQueue, listen }) => {
    for (const [i, file] of files.entries()) {
      const start = await withFile(file, () => readStart(file, 8));
      if (isMapFile(start)) catalog.putMap(names[i], await loadMap(file));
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
