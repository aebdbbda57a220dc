import type { Command } from 'commander';
import { NavMeshError } from '../errors.ts';
import { readStart, withFile } from '../io/files.ts';
import { loadMesh } from '../io/mesh-file.ts';
import { loadMap } from '../online/live-map.ts';
import { isMapFile } from '../online/map-format.ts';
import { DEFAULT_SERVER_OPTIONS, type ServerOptions } from '../server/options.ts';
import { parsePositive, wholeBetween } from './arguments.ts';
import { addBackendOptions, addThreadsOption } from './mesh-options.ts';
import { type OutputFlags, report } from './output.ts';
import { addAddressOptions, interruption, nameOf, type ServerFlags, until, withServer } from './serving.ts';

export function addServe(program: Command): void {
  const { port, maxUpload, maxBuilds, maxMeshes, buildTimeout } = DEFAULT_SERVER_OPTIONS;
  const command = program
    .command('serve')
    .description('plan, build and map over HTTP')
    .argument('[mesh...]', "navmesh or map files, each served under its file's name without the extension");
  addAddressOptions(command, port)
    .option('--max-upload <MB>', 'the largest scene', parsePositive, maxUpload)
    .option('--max-builds <count>', 'how many may be under way or waiting', wholeBetween(0, 1000), maxBuilds)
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

  await withServer(flags, async ({ catalog, workshop, listen }) => {
    for (const [i, file] of files.entries()) {
      if (isMapFile(await withFile(file, () => readStart(file, 8)))) catalog.putMap(names[i], await loadMap(file));
      else catalog.put(names[i], { mesh: await loadMesh(file) });
    }
    await workshop.open();
    const stop = interruption();
    const url = await listen();
    report(flags, { url, meshes: names }, () => [
      `Serving ${names.join(', ') || 'no meshes yet'} at ${url}`,
      `The routes are in ${url}/openapi.json. Ctrl-C stops it.`,
    ]);
    await until(stop);
  });
}
