// A folder of clouds or of depth images, one file for each frame.
import { basename, join, resolve } from 'node:path';
import type { Warn } from '../../base/errors.ts';
import type { Labels } from '../../base/label-ids.ts';
import { withFile } from '../files.ts';
import { depthToPoints } from './camera.ts';
import { CLOUD_FILE, readCloudFile } from './cloud-file.ts';
import { deskew, type DeskewOptions, needsDeskewing, TIME_FIELDS } from './deskew.ts';
import { readIntrinsics } from './intrinsics.ts';
import { matchKeyframes, matchPoseFiles, matchTrajectory, motionOf } from './pose-matching.ts';
import { slamFolderAt } from './slam-folders.ts';
import { badFrame, type Source } from './source.ts';
import { readTrajectory, type TrajectoryRow } from './trajectory.ts';

export interface FolderOptions extends DeskewOptions {
  trajectory?: string;
  intrinsics?: string;
  /** How many units of a 16-bit depth image make a metre. */
  depthScale: number;
}

type PointReader = (file: string, time?: number) => Promise<ArrayLike<number>>;

export const FRAME_FILE = /\.(pcd|ply|png)$/i;

/** `names` are those of the folder's files, in order. */
export async function openFolder(folder: string, names: string[], options: FolderOptions, warn: Warn): Promise<Source> {
  const firstKindOf = (...patterns: RegExp[]) => {
    const found = patterns.map((pattern) => names.filter((name) => pattern.test(name))).find((kind) => kind.length);
    return found?.map((name) => join(folder, name));
  };
  const keyframes = (await withFile(folder, () => slamFolderAt(folder)))?.clouds ?? [];
  const files = keyframes.length ? keyframes : firstKindOf(CLOUD_FILE, /depth.*\.png$/i, /\.png$/i);
  if (!files) throw badFrame(`${folder}: it holds no .pcd, .ply, .png, .mcap, .db3 or .bag files; check the path`);
  const trajectory = options.trajectory ?? (keyframes.length ? folder : undefined);
  const rows = trajectory === undefined ? [] : await readTrajectory(trajectory, warn);
  const posed = await withFile(folder, async () => {
    if (trajectory === undefined) return matchPoseFiles(files, warn);
    return trajectory === folder && keyframes.length
      ? matchKeyframes(files, rows, warn)
      : matchTrajectory(files, rows, trajectory, warn);
  });

  const isRaw = !keyframes.length && needsDeskewing(basename(resolve(folder)), options);
  let readPoints = cloudReader(isRaw ? rows : undefined, warn);
  if (!CLOUD_FILE.test(files[0])) {
    const intrinsics = options.intrinsics ?? firstKindOf(/intrinsics.*\.txt$/i, /camera_?info.*\.ya?ml$/i)?.[0];
    if (!intrinsics) throw badFrame(`${folder}: depth images need a camera matrix; give --intrinsics FILE`);
    readPoints = await depthReader(intrinsics, options.depthScale, warn);
  }
  const frames = posed.map(({ file, time, pose }) => ({
    name: file,
    time,
    poses: async () => ({ sensor: await pose() }),
    points: () => readPoints(file, time),
    labels: CLOUD_FILE.test(file) ? () => readLabels(file) : undefined,
  }));
  return { frames };
}

/** Deskews by `rows`, if they are given. */
function cloudReader(rows: TrajectoryRow[] | undefined, warn: Warn): PointReader {
  const poseAt = rows && motionOf(rows);
  return async (file, time) => {
    if (!poseAt || time === undefined) return (await readCloudFile(file)).positions;
    const { positions: points, fields = {} } = await readCloudFile(file, TIME_FIELDS);
    return deskew({ points, times: Object.values(fields)[0] }, time, poseAt, warn);
  };
}

async function readLabels(file: string): Promise<Labels | undefined> {
  const { labels, indices } = await readCloudFile(file);
  // A mesh's labels are those of its triangles, while the frame's points are its vertices.
  return indices.length ? undefined : labels;
}

async function depthReader(intrinsics: string, depthScale: number, warn: Warn): Promise<PointReader> {
  const camera = await readIntrinsics(intrinsics);
  const { readDepthPng } = await import('./depth-png.ts');
  return (file) => withFile(file, async () => depthToPoints(await readDepthPng(file, depthScale), camera, warn));
}
