// Files of poses: a trajectory with one on each line, or a single matrix.
import type { Point3 } from '../../base/bounds.ts';
import type { Warn } from '../../base/errors.ts';
import { fromRows, type Quaternion, type Transform } from '../../base/transform.ts';
import { readText, withFile } from '../files.ts';
import type { Row } from '../table-cells.ts';
import { notesOnLeftOut, type Table } from '../table.ts';
import { numberAt, numbersOf, parseNumbers, parseNumberTable } from './number-file.ts';
import { badFrame } from './source.ts';
import { type Columns, columnsNamed, EUROC_COLUMNS, TUM_COLUMNS } from './trajectory-columns.ts';

export interface TrajectoryRow {
  /** In seconds. KITTI's poses have none. */
  time?: number;
  /** As it was written: it may hold NaN, or a quaternion that is not of unit length. */
  pose: Transform;
}

/** The poses in the order of their lines. */
export function readTrajectory(file: string, warn: Warn): Promise<TrajectoryRow[]> {
  return withFile(file, async () => parseTrajectory(await readText(file), warn));
}

export function parseTrajectory(text: string, warn: Warn): TrajectoryRow[] {
  const table = parseNumberTable(text);
  if (!table.rows.length) throw badFrame('it holds no poses; give one on each line, such as t x y z qx qy qz qw');
  for (const line of notesOnLeftOut(table)) warn(`in the trajectory, ${line}`);
  const columns = table.header && columnsNamed(table.header, table.rows[0].cells.length, warn);
  const rows = table.rows.map((row) => (columns ? readColumns(row, columns, table) : readUnnamed(row, table)));

  const times = rows.flatMap(({ time }) => (Number.isFinite(time) ? time! : []));
  const unitsPerSecond = columns?.unitsPerSecond ?? unitsPerSecondOf(times[times.length >> 1]);
  return rows.map(({ time, pose }) => ({ time: time === undefined ? undefined : time / unitsPerSecond, pose }));
}

/** One 4 × 4 matrix, or its first three rows. */
export function readPose(file: string): Promise<Transform> {
  return withFile(file, async () => {
    const { values } = parseNumbers(await readText(file));
    if (values.length !== 12 && values.length !== 16)
      throw badFrame(`it has ${values.length} numbers; give a 4 × 4 matrix`);
    return fromMatrix(values);
  });
}

/** A time since 1970 shows its unit by its size. Any smaller one is taken as seconds. */
export function unitsPerSecondOf(time: number): number {
  return [1e9, 1e6, 1e3].find((units) => time / units > 1e8) ?? 1;
}

function readColumns(row: Row, columns: Columns, table: Table): TrajectoryRow {
  const read = (column: number) => numberAt(row, column, table);
  const pose = {
    position: columns.position.map(read) as Point3,
    orientation: columns.orientation.map(read) as Quaternion,
  };
  if (columns.time === undefined) return { pose };
  const fraction = columns.nanoseconds === undefined ? 0 : read(columns.nanoseconds) / 1e9;
  return { time: read(columns.time) + fraction, pose };
}

/** Without names, the number of columns tells the format. */
function readUnnamed(row: Row, table: Table): TrajectoryRow {
  const values = numbersOf(row, table);
  const count = values.length;
  if (count === 8) return readColumns(row, TUM_COLUMNS, table);
  if (count === 12 || count === 16) return { pose: fromMatrix(values) };
  if (count === 13 || (count === 17 && values.slice(13).join() === '0,0,0,1'))
    return { time: values[0], pose: fromRows(values.slice(1)) };
  if (count === 17) return readColumns(row, EUROC_COLUMNS, table);
  const forms = 'give 8 (TUM: t x y z qx qy qz qw) or 12 (KITTI: a 3 × 4 matrix), or name the columns in a header';
  throw badFrame(`line ${row.line} has ${count} numbers; ${forms}`);
}

/** A transposed matrix would pass for a rotation about the origin. */
function fromMatrix(values: number[]): Transform {
  if (values.slice(12, 15).some((value) => Math.abs(value) > 1e-3))
    throw badFrame('the last row of a 4 × 4 matrix is not 0 0 0 1; if it is transposed, write it row by row');
  return fromRows(values);
}
