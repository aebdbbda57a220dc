// Files that list poses, in JSON or CSV: spots, queries and paths.
import { NavMeshError, type Warn } from '../base/errors.ts';
import { show } from '../base/validate.ts';
import { readText, withFile } from './files.ts';
import { parseJson } from './json.ts';
import { type NamedItem, posesInTable, queriesInTable } from './pose-table.ts';

/** Makes a pose of whatever a file holds for one. `name` says where in the file that is. */
export type PoseReader<T> = (name: string, value: unknown) => T;

export function readPoses<T>(file: string, read: PoseReader<T>, warn: Warn): Promise<T[]> {
  return withFile(file, async () => {
    const items = await poseItemsIn(file, warn);
    return items.map(({ name, value }) => read(name, value));
  });
}

/** One path, in any of the forms in which `plan` saves it. */
export function readPath<T>(file: string, read: PoseReader<T>, warn: Warn): Promise<T[]> {
  return withFile(file, async () => {
    const items = await poseItemsIn(file, warn);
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

async function poseItemsIn(file: string, warn: Warn): Promise<NamedItem[]> {
  const text = await readText(file);
  if (isJson(file, text)) return itemsInJson(text, 'poses', '{"x": 1, "y": 2, "z": 0}');
  const items = posesInTable(text, (line) => warn(`${file}: ${line}.`));
  return items.map(({ name, value }) => ({ name: `${name}: pose`, value }));
}

function isJson(file: string, text: string): boolean {
  return /\.json$/i.test(file) || /^\s*[[{]/.test(text);
}

/** An array, alone or under `key`. */
function itemsInJson(text: string, key: string, example: string): NamedItem[] {
  const value = parseJson(text, 'bad-query');
  const list = (value as Record<string, unknown>)?.[key] ?? value;
  if (Array.isArray(list)) return list.map((item, i) => ({ name: `[${i}]`, value: item }));
  throw new NavMeshError('bad-query', `it holds ${show(list)}; give an array such as [${example}]`);
}
