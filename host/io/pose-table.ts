// Poses in a CSV file or the like. Each row becomes what JSON would have held, so that both are read alike from there.
import { NavMeshError, type Warn } from '../base/errors.ts';
import { HEADING_KEYS } from '../base/typed-pose.ts';
import { show } from '../base/validate.ts';
import type { Row } from './table-cells.ts';
import { noteOnLines, notesOnLeftOut, numberIn, parseTable, type Table } from './table.ts';

/** One item of a list of poses or queries, and what messages call it. */
export interface NamedItem {
  name: string;
  value: unknown;
}

/** What a column holds: a key of a pose, and in a table of queries, which end. */
interface Column {
  end?: 'start' | 'goal';
  key: string;
  isInDegrees?: boolean;
}

const START_WORDS = 'start|from|source|s';
const END_WORDS = `${START_WORDS}|goal|to|end|target|g`;
const COLUMN_NAME = new RegExp(
  `^(?<before>${END_WORDS})?(?:pose)*(?:position|pos|(?<quaternion>orientation|quat|q))?` +
    `(?<key>[xyzw]|${HEADING_KEYS.join('|')})(?<after>${END_WORDS})?(?<unit>m|rad|radians|deg|degrees|°)?$`,
);

/** A pose in each row. */
export function posesInTable(text: string, warn: Warn): NamedItem[] {
  return itemsOf(text, (values) => values, ['x', 'y'], warn);
}

/** Whether it is a sensor's trajectory. Columns named x and y, or up to seven without names, are a list of poses. */
export function isTrajectoryTable(text: string, file: string): boolean {
  const { header = [], rows } = parseTable(text, 'bad-query');
  const keys = header.map((name) => columnNamed(name).key);
  if (keys.includes('x') && keys.includes('y')) return false;
  const width = rows[0]?.cells.length;
  return width > 7 || (width === 7 && (keys.includes('qw') || /\.json$/i.test(file)));
}

/** A start and a goal in each row. Without a header, the start is the first four values. */
export function queriesInTable(text: string, warn: Warn): NamedItem[] {
  const withoutHeader = (values: unknown[], name: string) => {
    if (values.length === 7 || values.length === 8) return { start: values.slice(0, 4), goal: values.slice(4) };
    const remedy = "give the start's x,y,z,yaw and the goal's, or a header such as start_x,start_y,start_yaw,goal_x,…";
    throw new NavMeshError('bad-query', `${name} has ${values.length} values; ${remedy}`);
  };
  return itemsOf(text, withoutHeader, ['start_x', 'start_y', 'goal_x', 'goal_y'], warn);
}

function itemsOf(
  text: string,
  withoutHeader: (values: unknown[], name: string) => unknown,
  needed: string[],
  warn: Warn,
): NamedItem[] {
  const table = parseTable(text, 'bad-query');
  const { header, headerRow, separator } = table;
  // Between blanks, any remark has as many words as a row has cells.
  const isRemark = headerRow?.mark && separator === ' ' && !header!.some((name) => isPoseKey(columnNamed(name).key));
  const columns = header && !isRemark ? columnsOf(header, needed) : undefined;
  const rows = rowsOf(table, columns, warn);
  if (!rows.length) throw new NavMeshError('bad-query', 'it holds no rows of numbers; give JSON or CSV');
  return rows.map(({ line, cells }) => {
    const name = `line ${line}`;
    if (columns && cells.length > columns.length) {
      const remedy = 'write decimals with a point, or part the cells with semicolons';
      throw new NavMeshError('bad-query', `${name} has ${cells.length} cells for ${columns.length} columns; ${remedy}`);
    }
    const values = cells.map((cell) => valueIn(cell, table));
    return { name, value: columns ? recordOf(values, columns) : withoutHeader(values, name) };
  });
}

/** In a first column of names, `#2 pump` is a name. */
function rowsOf({ rows, comments, titles }: Table, columns: Column[] | undefined, warn: Warn): Row[] {
  const isNamed = (row: Row) =>
    columns !== undefined && !isPoseKey(columns[0].key) && row.mark === 'tight' && row.cells.length > 1;
  const named = comments.filter(isNamed);
  notesOnLeftOut({ titles, comments: comments.filter((row) => !isNamed(row)) }).forEach(warn);
  noteOnLines(named, 'read as a row with a name; to make a comment, put a blank after its mark').forEach(warn);
  return [...rows, ...named].sort((a, b) => a.line - b.line);
}

function isPoseKey(key: string): boolean {
  return /^q?[xyzw]$/.test(key) || HEADING_KEYS.includes(key);
}

function valueIn(cell: string, table: Table): unknown {
  if (!cell) return undefined;
  return numberIn(cell, table) ?? (table.hasDecimalComma ? cell.replace(',', '.') : cell);
}

function columnsOf(header: string[], needed: string[]): Column[] {
  const columns = header.map(columnNamed);
  const names = columns.map(({ end, key }) => (end ? `${end}_${key}` : key));
  const missing = needed.find((name) => !names.includes(name));
  if (missing) {
    const remedy = `name the columns ${needed.join(', ')} and so on, with lengths in metres`;
    throw new NavMeshError('bad-query', `its header, ${show(header.join(','))}, has no ${missing}; ${remedy}`);
  }
  const repeated = names.find((name, i) => name && names.indexOf(name) < i);
  if (repeated) throw new NavMeshError('bad-query', `its header has ${show(repeated)} twice; rename or remove one`);
  return columns;
}

function columnNamed(name: string): Column {
  const parts = COLUMN_NAME.exec(name.replace(/[^a-z\d°]/g, ''))?.groups;
  if (!parts) return { key: name };
  const endWord = parts.before ?? parts.after;
  const end = START_WORDS.split('|').includes(endWord) ? 'start' : 'goal';
  return {
    end: endWord ? end : undefined,
    key: parts.quaternion ? `q${parts.key}` : parts.key,
    isInDegrees: /^(deg|°)/.test(parts.unit ?? ''),
  };
}

function recordOf(values: unknown[], columns: Column[]): object {
  const fieldsOf = (end: Column['end']) => {
    const entries = columns.flatMap((column, i) => {
      const value = column.isInDegrees && typeof values[i] === 'number' ? `${values[i]}deg` : values[i];
      return column.end === end ? [[column.key, value]] : [];
    });
    return Object.fromEntries(entries);
  };
  const others = fieldsOf(undefined);
  if (!columns.some(({ end }) => end)) return others;
  // A number that belongs to neither end may be a misnamed heading, which the goal's reader warns of.
  const strays = Object.entries(others).map(([key, value]) => [isPoseKey(key) ? `${key} column` : key, value]);
  return { ...others, start: fieldsOf('start'), goal: { ...Object.fromEntries(strays), ...fieldsOf('goal') } };
}
