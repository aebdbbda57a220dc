// Files of poses: a trajectory as a table, as a cloud or as a SLAM program's folder, or a single matrix.
import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Point3 } from '../../base/bounds.ts';
import type { Warn } from '../../base/errors.ts';
import { compose, fromRows, IDENTITY, type Quaternion, type Transform } from '../../base/transform.ts';
import { readText, withFile } from '../files.ts';
import type { Row } from '../table-cells.ts';
import { notesOnLeftOut, type Table } from '../table.ts';
import { CLOUD_FILE, readCloudFile } from './cloud-file.ts';
import { numberAt, numbersOf, parseNumbers, parseNumberTable } from './number-file.ts';
import { SLAM_POSE_FILES, slamFolderAt } from './slam-folders.ts';
import { badFrame } from './source.ts';
import { unitsPerSecondOf } from './timeline.ts';
import { type Columns, columnsNamed, EUROC_COLUMNS, HBA_COLUMNS, TUM_COLUMNS } from './trajectory-columns.ts';

export interface TrajectoryRow {
  /** In seconds. KITTI's poses have none. */
  time?: number;
  /** As it was written: it may hold NaN, or a quaternion that is not of unit length. */
  pose: Transform;
  /** The file has no orientations, so the quaternion is NaN. */
  isPositionOnly?: boolean;
}

/** The poses in the order in which they were saved. `file` may be the folder of a SLAM program. */
export async function readTrajectory(file: string, warn: Warn): Promise<TrajectoryRow[]> {
  if (!(await isTextFile(file))) return CLOUD_FILE.test(file) ? readPoseCloud(file) : readSlamFolder(file, warn);
  const rows = await withFile(file, async () => parseTrajectory(await readText(file), warn, file));
  const timesFile = join(dirname(file), 'times.txt');
  if (!/^(optimized|odom)_poses\.txt$/.test(basename(file)) || !existsSync(timesFile)) return rows;
  const { values: times } = await withFile(timesFile, async () => parseNumbers(await readText(timesFile)));
  return rows.map(({ time, pose }, i) => ({ time: time ?? times[i], pose }));
}

/** As opposed to a cloud or a folder. */
export function isTextFile(file: string): Promise<boolean> {
  return withFile(file, async () => !CLOUD_FILE.test(file) && !(await stat(file)).isDirectory());
}

/** Only its name tells HBA's `pose.json`, which is no JSON, from seven columns with the quaternion in ROS's order. */
export function parseTrajectory(text: string, warn: Warn, file = ''): TrajectoryRow[] {
  const table = parseNumberTable(text);
  if (!table.rows.length) throw badFrame('it holds no poses; give one on each line, such as t x y z qx qy qz qw');
  for (const line of notesOnLeftOut(table)) warn(`in the trajectory, ${line}`);
  const width = table.rows[0].cells.length;
  const named = table.header && columnsNamed(table.header, width, warn);
  const columns = named ?? (width === 7 && /\.json$/i.test(file) ? HBA_COLUMNS : undefined);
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

async function readSlamFolder(folder: string, warn: Warn): Promise<TrajectoryRow[]> {
  const poses = (await withFile(folder, () => slamFolderAt(folder)))?.poses;
  if (!poses)
    throw badFrame(`${folder}: this folder has none of ${SLAM_POSE_FILES.join(', ')}; name the file of poses`);
  if (typeof poses === 'string') return readTrajectory(poses, warn);
  const rows: TrajectoryRow[] = [];
  for (const file of poses) rows.push(await withFile(file, async () => parseKeyframe(await readText(file))));
  return rows;
}

/** hdl_graph_slam's `data` is keys, each followed by its numbers. `estimate` is the optimized pose, and `odom` is not. */
function parseKeyframe(text: string): TrajectoryRow {
  const words = text.split(/\s+/);
  const after = (key: string, count: number) => {
    const values = words.slice(words.indexOf(key) + 1, words.indexOf(key) + 1 + count).map(parseFloat);
    if (words.includes(key) && values.filter(Number.isFinite).length === count) return values;
    throw badFrame(`it has no "${key}" followed by ${count} numbers; save the graph again, or remove this keyframe`);
  };
  const [seconds, nanoseconds] = after('stamp', 2);
  return { time: seconds + nanoseconds / 1e9, pose: fromMatrix(after('estimate', 16)) };
}

/** A point for each pose. LIO-SAM's angles are radians about the world's axes: roll first, then pitch, then yaw. */
async function readPoseCloud(file: string): Promise<TrajectoryRow[]> {
  const { positions, fields: { roll, pitch, yaw, time } = {} } = await readCloudFile(file, [
    'roll',
    'pitch',
    'yaw',
    'time',
  ]);
  if (!positions.length) throw badFrame(`${file}: it holds no poses; save the trajectory again`);
  return Array.from({ length: positions.length / 3 }, (_, i) => {
    const position = [...positions.subarray(3 * i, 3 * i + 3)] as Point3;
    if (!roll || !pitch || !yaw) return { pose: { position, orientation: [NaN, NaN, NaN, NaN] }, isPositionOnly: true };
    const { orientation } = [turnAbout(2, yaw[i]), turnAbout(1, pitch[i]), turnAbout(0, roll[i])].reduce(compose);
    return { time: time?.[i], pose: { position, orientation } };
  });
}

function turnAbout(axis: number, angle: number): Transform {
  return { ...IDENTITY, orientation: [0, 0, 0, Math.cos(angle / 2)].with(axis, Math.sin(angle / 2)) as Quaternion };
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
