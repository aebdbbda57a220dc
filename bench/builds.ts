// Builds of one scene, warm and cold.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { BuildOptions, Engine, NavMesh, Scene } from '../host/index.ts';
import { type Driver, engineOn, labelOf, openDriver } from './drivers.ts';
import { type Figures, medians, millisecondsOf, printColumns, withFolder } from './measure.ts';
import { type peersFor, recastConfig } from './peers.ts';

const WARM_UP = 8;
const ROWS = [
  ...'quantize batch upload encode voxelize mend spans headroom edges distance footprint tilt refine split confirm kernels readback polygons graph'.split(
    ' ',
  ),
  ...['total', 'Recast', '× Recast', '× CPU', 'host, × CPU'],
];

/** Each build is followed by Recast's, and one on a GPU by our CPU's too, so that a busy machine slows all alike. */
export async function timeBuilds(
  cpu: Engine,
  drivers: Driver[],
  scene: Scene,
  peers: Awaited<ReturnType<typeof peersFor>>,
): Promise<void> {
  const timeBesidePeers = (rounds: number, build: (timings: Figures) => unknown) =>
    medians(WARM_UP, rounds, async () => {
      const timings: Figures = {};
      const total = await millisecondsOf(() => build(timings));
      const own = timings.kernels && (await millisecondsOf(() => cpu.build(scene)));
      const peer = await millisecondsOf(peers.recast);
      const onGpu = own ? { '× CPU': total / own, 'host, × CPU': (total - timings.kernels) / own } : undefined;
      return { ...timings, total, Recast: peer, '× Recast': total / peer, ...onGpu };
    });
  const building = (engine: Engine, options?: BuildOptions) => (timings: Figures) =>
    engine.build(scene, { ...options, timings });

  const columns: Record<string, Figures> = {
    CPU: await timeBesidePeers(41, building(cpu)),
    'CPU, plain': await timeBesidePeers(41, building(cpu, { method: 'plain' })),
    navcat: await timeBesidePeers(7, peers.navcat),
  };
  for (const driver of drivers) {
    const gpu = await openDriver(driver);
    const engine = engineOn(gpu);
    columns[labelOf(driver, gpu)] = await timeBesidePeers(15, building(engine));
    await engine.close();
  }
  printColumns('warm build, ms', columns, ROWS);
}

/** Whole processes, from an OBJ to a file. Ours is what an installed package runs. */
export async function timeColdStarts(file: string, up: string, mesh: NavMesh): Promise<void> {
  const run = (...args: string[]) => millisecondsOf(() => execFileSync(process.execPath, args, { stdio: 'ignore' }));
  await withFolder(async (folder) => {
    const figures = await medians(1, 9, async () => {
      const ours = await run('dist/host/cli.js', 'build', file, '-o', join(folder, 'ours'));
      const theirs = await run(
        'bench/recast-cli.js',
        file,
        join(folder, 'theirs'),
        up,
        JSON.stringify(recastConfig(mesh)),
      );
      return { 'se2nav build': ours, "Recast and three's loader": theirs, ratio: ours / theirs };
    });
    printColumns('cold start', { ms: figures });
  });
}
