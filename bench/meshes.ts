// What the mesh is like, and how fast it answers.
import type { Engine, NavMesh, Scene } from '../host/index.ts';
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

export async function timeQueries(file: string, mesh: NavMesh, recast: () => void): Promise<void> {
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
