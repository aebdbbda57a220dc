// What the mesh is like, and how fast it answers.
import type { Engine, NavMesh, PlanOptions, Scene } from '../host/index.ts';
import { median, millisecondsOf, printTable, queriesFor, randomQueries } from './measure.ts';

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

const DRIVES: Record<string, PlanOptions> = { 'free motion': {}, 'differential drive': { sideways: false } };

export async function timeQueries(file: string, mesh: NavMesh, recast: () => void): Promise<void> {
  const solved = queriesFor(file, mesh).filter(({ start, goal }) => mesh.plan(start, goal).status === 'ok');
  const rows: (string | number)[][] = [[`${solved.length} solved queries`, 'ms', "× Recast's build"]];
  for (const [drive, options] of Object.entries(DRIVES)) {
    const times = solved.map((): number[] => []);
    const peers: number[] = [];
    for (let round = 0; round < 7; round++) {
      solved.forEach(({ start, goal }, i) => times[i].push(mesh.plan(start, goal, options).ms));
      peers.push(await millisecondsOf(recast));
    }
    const each = times.map(median);
    for (const [name, ms] of Object.entries({ median: median(each), slowest: Math.max(...each) }))
      rows.push([`${drive}, ${name}`, ms, (ms / median(peers)).toFixed(3)]);
  }
  printTable(rows);

  const poses = randomQueries(mesh, 5000).flatMap(({ start, goal }) => [start, { ...goal, yaw: start.yaw }]);
  const checks: number[] = [];
  for (let round = 0; round < 31; round++)
    checks.push(await millisecondsOf(() => poses.filter((pose) => mesh.isValid(pose))));
  console.log(`\nOne pose is checked in ${((1000 * median(checks)) / poses.length).toFixed(2)} µs.`);
}
