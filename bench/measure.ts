// What the benchmarks share.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { NavMesh, PlanOptions, Pose } from '../host/index.ts';

export interface Query {
  start: Pose;
  goal: Pose;
}

export type Figures = Record<string, number>;

export const DEFAULT_SCENE = 'examples/house.obj';
/** The paper's objective. */
export const QUICKEST: PlanOptions = { reverseCost: 1, keepAway: 0 };

export function printMachine(): void {
  console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
}

export async function millisecondsOf(action: () => unknown): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** The median of each figure over some rounds, after others that do not count. */
export async function medians(warmUp: number, rounds: number, round: () => Promise<Figures>): Promise<Figures> {
  const runs: Figures[] = [];
  while (runs.length < warmUp + rounds) runs.push(await round());
  return Object.fromEntries(
    Object.keys(runs.at(-1)!).map((key) => [key, median(runs.slice(warmUp).map((run) => run[key]))]),
  );
}

export async function withFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'se2nav-bench-'));
  return use(folder).finally(() => rmSync(folder, { recursive: true }));
}

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** As Markdown, with the first row as its head. */
export function printTable(rows: (string | number)[][]): void {
  const cells = rows.map((row) => row.map(formatCell));
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const [head, ...body] = cells;
  const rule = widths.map((width) => '-'.repeat(width));
  const lineOf = (row: string[]) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  console.log(`\n${[head, rule, ...body].map(lineOf).join('\n')}`);
}

function formatCell(cell: string | number): string {
  if (typeof cell === 'string') return cell;
  if (cell < 10) return cell.toFixed(2);
  return cell.toFixed(cell < 1000 ? 1 : 0);
}

export function printColumns(title: string, named: Record<string, Figures>, order?: string[]): void {
  const columns = Object.values(named);
  const keys = [...new Set(columns.flatMap(Object.keys))];
  const rows = (order?.filter((key) => keys.includes(key)) ?? keys).map((key) => [
    key,
    ...columns.map((column) => column[key] ?? ''),
  ]);
  printTable([[title, ...Object.keys(named)], ...rows]);
}

export function randomQueries(mesh: NavMesh, count: number): Query[] {
  const poses = mesh.randomPoses({ seed: 1 });
  return Array.from({ length: count }, () => ({ start: poses.next().value!, goal: poses.next().value! }));
}

/** The queries of a queries.json beside the scene, or else random ones. */
export function queriesFor(file: string, mesh: NavMesh): Query[] {
  const beside = join(dirname(file), 'queries.json');
  return existsSync(beside) ? JSON.parse(readFileSync(beside, 'utf8')) : randomQueries(mesh, 100);
}

/** Of the component in which most of some random poses lie. */
export function connectedPoses(mesh: NavMesh, count: number): Pose[] {
  const take = (poses: Iterator<Pose>, length: number) => Array.from({ length }, (): Pose => poses.next().value);
  const samples = take(mesh.randomPoses({ seed: 1 }), 20);
  const company = samples.map((pose) => samples.filter((other) => mesh.areConnected(pose, other)).length);
  const connectedTo = samples[company.indexOf(Math.max(...company))];
  return take(mesh.randomPoses({ seed: 2, connectedTo }), count);
}
