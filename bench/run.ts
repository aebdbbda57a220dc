// npm run bench -- [scene...] [--large SCENE]... [--no-scale]: each figure beside a peer's from the same run.
// A scene of several files is their names with commas between.
import { parseArgs } from 'node:util';
import { createEngine, loadScene, surfaceOf } from '../host/index.ts';
import { timeBuilds, timeColdStarts } from './builds.ts';
import { availableDrivers } from './drivers.ts';
import { timeKernels } from './kernels.ts';
import { DEFAULT_SCENE, printMachine } from './measure.ts';
import { compareAreas, timeFirstPath, timeQueries } from './meshes.ts';
import { peersFor } from './peers.ts';
import { measureScale } from './scale.ts';

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { large: { type: 'string', multiple: true, default: [] }, 'no-scale': { type: 'boolean' } },
});
const cpu = await createEngine({ backend: 'cpu', threads: 1 });
const drivers = await availableDrivers();

printMachine();
for (const file of positionals.length ? positionals : [DEFAULT_SCENE]) {
  const loaded = await loadScene(file.split(','));
  const scene = surfaceOf(loaded);
  const mesh = await cpu.build(scene);
  const peers = await peersFor(scene, mesh);
  console.log(`\n## ${file}: ${scene.indices.length / 3} triangles`);
  await timeBuilds(cpu, drivers, scene, peers);
  await timeKernels(drivers, scene);
  if (/\.obj$/i.test(file)) await timeColdStarts(file, loaded.up, mesh);
  await timeQueries(file, mesh, peers.recast);
  await timeFirstPath(file, mesh);
  await compareAreas(cpu, scene);
}
await cpu.close();
if (!values['no-scale']) await measureScale(values.large);
