// What the mesh is like, and how fast it answers.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { type Engine, type NavMesh, type PlanOptions, resample, saveMesh, type Scene } from '../host/index.ts';
import {
  median,
  medians,
  millisecondsOf,
  printColumns,
  printTable,
  type Query,
  queriesFor,
  QUICKEST,
  randomQueries,
  withFolder,
} from './measure.ts';

export async function compareAreas(cpu: Engine, scene: Scene): Promise<void> {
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

const DRIVES: Record<string, PlanOptions> = { quickest: QUICKEST, 'differential drive': { sideways: false } };

/** In new processes, from the import of the installed library to one path: over queries of every length, and for the longest. */
export async function timeFirstPath(file: string, mesh: NavMesh): Promise<void> {
  const plans = queriesFor(file, mesh).map((query) => ({ ...query, ...mesh.plan(query.start, query.goal) }));
  const solved = plans.filter(({ status }) => status === 'ok').sort((a, b) => a.length - b.length);
  await withFolder(async (folder) => {
    await saveMesh(join(folder, 'mesh'), mesh);
    const run = async ({ start, goal }: Query) => {
      const words = ['bench/first-path.js', join(folder, 'mesh'), JSON.stringify([start, goal])];
      return JSON.parse(execFileSync(process.execPath, words, { encoding: 'utf8' }));
    };
    const some = solved.filter((_, i) => i % 4 === 0);
    printColumns('ms to the first path', {
      median: await medians(0, some.length, () => run(some.pop()!)),
      longest: await medians(0, 5, () => run(solved.at(-1)!)),
    });
  });
}

export async function timeQueries(file: string, mesh: NavMesh, recast: () => void): Promise<void> {
  const solved = queriesFor(file, mesh).filter(({ start, goal }) => mesh.plan(start, goal).status === 'ok');
  const rows: (string | number)[][] = [[`${solved.length} solved queries`, 'ms', "× Recast's build"]];
  for (const [drive, options] of Object.entries(DRIVES)) {
    const times = solved.map((): number[] => []);
    const again: number[] = [];
    const peers: number[] = [];
    for (let round = 0; round < 7; round++) {
      solved.forEach(({ start, goal }, i) => {
        const { ms, poses } = mesh.plan(start, goal, options);
        times[i].push(ms);
        const later = resample(poses, 0.1, 0.1).find(({ time }) => time >= 1);
        if (later) again.push(mesh.plan(later, goal, { ...options, previous: poses }).ms);
      });
      peers.push(await millisecondsOf(recast));
    }
    const each = times.map(median);
    for (const [name, ms] of Object.entries({
      median: median(each),
      slowest: Math.max(...each),
      'again after 1 s': median(again),
    }))
      rows.push([`${drive}, ${name}`, ms, (ms / median(peers)).toFixed(4)]);
  }
  printTable(rows);

  const poses = randomQueries(mesh, 5000).flatMap(({ start, goal }) => [start, { ...goal, yaw: start.yaw }]);
  const checks: number[] = [];
  for (let round = 0; round < 31; round++)
    checks.push(await millisecondsOf(() => poses.filter((pose) => mesh.isValid(pose))));
  console.log(`\nOne pose is checked in ${((1000 * median(checks)) / poses.length).toFixed(2)} µs.`);
}
