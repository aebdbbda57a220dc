// npm run bench [scene...]: builds and queries, each beside Recast's build of the same scene in the same run.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { ChosenBackend } from '../host/backends.ts';
import { Engine } from '../host/engine.ts';
import { type BuildOptions, createEngine, loadScene, type NavMesh, type Scene } from '../host/index.ts';
import { availableDrivers, openDriver } from './drivers.ts';
import {
  DEFAULT_SCENE,
  median,
  millisecondsOf,
  printMachine,
  printTable,
  queriesFor,
  randomQueries,
} from './measure.ts';
import { recastBuilder } from './recast.ts';

interface Contender {
  name: string;
  engine: Engine;
  options?: BuildOptions;
  rounds: number;
}

const WARM_UP = 3;
const STAGES =
  'quantize batch upload voxelize mend spans headroom distance footprint refine kernels readback polygons graph'.split(
    ' ',
  );

const cpu = await createEngine({ backend: 'cpu' });
const contenders: Contender[] = [
  { name: 'CPU', engine: cpu, rounds: 31 },
  { name: 'CPU, plain', engine: cpu, options: { method: 'plain' }, rounds: 31 },
];
for (const driver of await availableDrivers()) {
  const gpu = await openDriver(driver, { timeKernels: true });
  const name = driver.name === 'hardware' ? gpu.adapter : `${driver.name} (software)`;
  contenders.push({ name, engine: new Engine(new ChosenBackend(gpu, gpu.adapter, '')), rounds: 5 });
}

printMachine();
for (const file of process.argv.length > 2 ? process.argv.slice(2) : [DEFAULT_SCENE]) {
  const scene = await loadScene(file);
  const mesh = await cpu.build(scene);
  const recast = await recastBuilder(scene, mesh.robot, mesh.settings.cellSize);
  console.log(`\n## ${file}: ${scene.indices.length / 3} triangles`);
  await timeBuilds(scene, recast);
  await compareAreas(scene);
  await timeQueries(file, mesh, recast);
  const probe = fileURLToPath(new URL('memory.ts', import.meta.url));
  console.log(`\n${execFileSync(process.execPath, ['--import', 'tsx', probe, file], { encoding: 'utf8' }).trim()}`);
}
for (const { engine } of contenders) await engine.close();

/** Each of our builds is followed by one of Recast's, so that a busy machine slows both alike. */
async function timeBuilds(scene: Scene, recast: () => void): Promise<void> {
  const columns: Record<string, number>[] = [];
  for (const { engine, options, rounds } of contenders) {
    const runs: Record<string, number>[] = [];
    for (let round = -WARM_UP; round < rounds; round++) {
      const timings: Record<string, number> = {};
      const total = await millisecondsOf(() => engine.build(scene, { ...options, timings }));
      const peer = await millisecondsOf(recast);
      if (round >= 0) runs.push({ ...timings, total, Recast: peer, '× Recast': total / peer });
    }
    columns.push(Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))])));
  }
  const keys = [...STAGES, 'total', 'Recast', '× Recast'].filter((key) => columns.some((column) => key in column));
  printTable([
    ['warm build, ms', ...contenders.map(({ name }) => name)],
    ...keys.map((key) => [key, ...columns.map((column) => column[key] ?? '')]),
  ]);
}

async function compareAreas(scene: Scene): Promise<void> {
  const rows: (string | number)[][] = [
    ['mesh', 'polygons', 'area, m²', '× classical', 'largest component, m²', '× classical'],
  ];
  for (const method of ['sound', 'plain'] as const) {
    const { polygons, area } = (await cpu.build(scene, { method })).summary;
    const classical = (await cpu.build(scene, { method, robot: 'anymal-cylinder' })).summary;
    const { total, largestComponent } = classical.area;
    rows.push([
      method,
      `${polygons}`,
      area.total,
      area.total / total,
      area.largestComponent,
      area.largestComponent / largestComponent,
    ]);
    rows.push([`${method}, classical`, `${classical.polygons}`, total, '', largestComponent, '']);
  }
  printTable(rows);
}

async function timeQueries(file: string, mesh: NavMesh, recast: () => void): Promise<void> {
  const solved = queriesFor(file, mesh).filter(({ start, goal }) => mesh.plan(start, goal).status === 'ok');
  const times = solved.map((): number[] => []);
  const peers: number[] = [];
  for (let round = 0; round < 7; round++) {
    solved.forEach(({ start, goal }, i) => times[i].push(mesh.plan(start, goal).ms));
    peers.push(await millisecondsOf(recast));
  }
  const each = times.map(median);
  const poses = randomQueries(mesh, 5000).flatMap(({ start, goal }) => [start, { ...goal, yaw: start.yaw }]);
  const checks: number[] = [];
  for (let round = 0; round < 31; round++)
    checks.push(await millisecondsOf(() => poses.filter((pose) => mesh.isValid(pose))));
  printTable([
    [`${solved.length} solved queries`, 'ms', "× Recast's build"],
    ['median', median(each), (median(each) / median(peers)).toFixed(3)],
    ['slowest', Math.max(...each), (Math.max(...each) / median(peers)).toFixed(3)],
  ]);
  console.log(`\nOne pose is checked in ${((1000 * median(checks)) / poses.length).toFixed(2)} µs.`);
}
