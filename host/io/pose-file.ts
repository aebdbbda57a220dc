// Files that list poses, in JSON or CSV: spots, queries and paths. A sensor's trajectory may stand for one.
import { NavMeshError, type Warn } from '../base/errors.ts';
import { show } from '../base/validate.ts';
import type { Graph } from '../navmesh/graph.ts';
import { driveOn } from './drive.ts';
import { readText, withFile } from './files.ts';
import { parseJson } from './json.ts';
import { isTrajectoryTable, type NamedItem, posesInTable, queriesInTable } from './pose-table.ts';
import { isTextFile, parseTrajectory, readTrajectory, type TrajectoryRow } from './recordings/trajectory.ts';

const JSON_START = /^\s*[[{]/;

/** Makes a pose of whatever a file holds for one. `name` says where in the file that is. */
export type PoseReader<T> = (name: string, value: unknown) => T;

/** With a `ground`, the file may also be a sensor's trajectory, whose poses are then put on that mesh. */
export async function readPoses<T>(file: string, read: PoseReader<T>, warn: Warn, ground?: Graph): Promise<T[]> {
  const items = await poseItemsIn(file, warn, ground);
  return withFile(file, async () => items.map(({ name, value }) => read(name, value)));
}

/** One path, in any of the forms in which `plan` saves it, or as for `readPoses`. */
export async function readPath<T>(file: string, read: PoseReader<T>, warn: Warn, ground?: Graph): Promise<T[]> {
  const items = await poseItemsIn(file, warn, ground);
  return withFile(file, async () => {
    const queries = new Set(items.map(({ value }) => (value as { query?: unknown })?.query));
    if (queries.size > 1 || items.some(({ value }) => (value as { poses?: unknown })?.poses)) {
      throw new NavMeshError('bad-query', 'it holds the paths of a file of queries; plan one with --from and --to');
    }
    return items.map(({ name, value }) => read(name, value));
  });
}

export function readQueries<Start, End>(
  file: string,
  readStart: PoseReader<Start>,
  readGoal: PoseReader<End>,
  warn: Warn,
): Promise<{ start: Start; goal: End }[]> {
  return withFile(file, async () => {
    const text = await readText(file);
    const items = isJson(file, text)
      ? itemsInJson(text, 'queries', '{"start": {...}, "goal": {...}}')
      : queriesInTable(text, (line) => warn(`${file}: ${line}.`));
    return items.map(({ name, value }) => {
      const { start, goal } = (value ?? {}) as Record<string, unknown>;
      const joint = name.endsWith(']') ? '.' : ': ';
      return { start: readStart(`${name}${joint}start`, start), goal: readGoal(`${name}${joint}goal`, goal) };
    });
  });
}

async function poseItemsIn(file: string, onWarning: Warn, ground?: Graph): Promise<NamedItem[]> {
  const warn = (line: string) => onWarning(`${file}: ${line}.`);
  const itemsOfDrive = (rows: TrajectoryRow[]) =>
    driveOn(ground!, rows, warn).map((value, i) => ({ name: `pose ${i + 1}`, value }));
  const saved = ground && !(await isTextFile(file)) && (await readTrajectory(file, warn));
  return withFile(file, async () => {
    if (saved) return itemsOfDrive(saved);
    // Text is read only once, since it may come through a pipe.
    const text = await readText(file);
    const isDrive = ground && !JSON_START.test(text) && isTrajectoryTable(text, file);
    if (isDrive) return itemsOfDrive(parseTrajectory(text, warn, file));
    if (isJson(file, text)) return itemsInJson(text, 'poses', '{"x": 1, "y": 2, "z": 0}');
    return posesInTable(text, warn).map(({ name, value }) => ({ name: `${name}: pose`, value }));
  });
}

function isJson(file: string, text: string): boolean {
  return /\.json$/i.test(file) || JSON_START.test(text);
}

/** An array, alone or under `key`. */
function itemsInJson(text: string, key: string, example: string): NamedItem[] {
  const value = parseJson(text, 'bad-query');
  const list = (value as Record<string, unknown>)?.[key] ?? value;
  if (Array.isArray(list)) return list.map((item, i) => ({ name: `[${i}]`, value: item }));
  throw new NavMeshError('bad-query', `it holds ${show(list)}; give an array such as [${example}]`);
}
