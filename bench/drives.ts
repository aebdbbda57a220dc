// Success, planning time and length for each drive, on the same queries.
import type { NavMesh, PlanOptions, Pose, RobotSpec } from '../host/index.ts';
import { mean, median, printTable, type Query, QUICKEST, randomQueries } from './measure.ts';

/** It has the default robot's body and limits, so the two meshes differ only in the detail of narrow passages. */
export const CAR: RobotSpec = { length: 0.93, width: 0.53, minTurningRadius: 0.8, legged: true };
const PAIRS = 100;
/** The pairs are chosen from this many. */
const CANDIDATES = 50 * PAIRS;

export function compareDrives(file: string, mesh: NavMesh, car: NavMesh): void {
  const drives: [string, NavMesh, PlanOptions][] = [
    ['Free motion, quickest', mesh, QUICKEST],
    ['Free motion', mesh, {}],
    ['Differential', mesh, { sideways: false }],
    ['Differential, forward only', mesh, { sideways: false, reverseCost: Infinity }],
    ['Car, quickest', car, QUICKEST],
    ['Car', car, {}],
    ['Car, forward only', car, { reverseCost: Infinity }],
  ];
  const queries = connectedQueries(mesh);
  const freeLengths = queries.map(({ start, goal }) => mesh.plan(start, goal, QUICKEST).length);

  const rows = drives.map(([name, on, options]) => {
    const planAll = () => queries.map(({ start, goal }) => on.plan(start, goal, options));
    // The first round warms the code up.
    planAll();
    const plans = planAll();
    const times = plans.map(({ ms }) => ms);
    const found = plans.flatMap(({ status, length }, i) => (status === 'ok' ? [{ length, free: freeLengths[i] }] : []));
    return [
      name,
      `${((100 * found.length) / plans.length).toFixed(0)}%`,
      median(times),
      Math.max(...times),
      mean(found.map(({ length }) => length)),
      mean(found.map(({ length, free }) => length / free)),
    ];
  });
  console.log(`\n## ${file}: ${queries.length} pairs for each drive`);
  printTable([['drive', 'success', 'median ms', 'slowest ms', 'mean length, m', '× the first'], ...rows]);
}

/** Random pairs that free motion connects, with room to turn on the spot at both ends. */
function connectedQueries(mesh: NavMesh): Query[] {
  const isSafe = (pose: Pose) => mesh.probe(pose).channels.length === mesh.settings.channels;
  const isConnected = ({ start, goal }: Query) => mesh.plan(start, goal, { maxExpansions: 0 }).status !== 'unreachable';
  return randomQueries(mesh, CANDIDATES)
    .filter((query) => isSafe(query.start) && isSafe(query.goal) && isConnected(query))
    .slice(0, PAIRS);
}
