// A folder of clouds or of depth images, one file for each frame.
import { join } from 'node:path';
import type { Warn } from '../../base/errors.ts';
import type { Labels } from '../../base/label-ids.ts';
import { withFile } from '../files.ts';
import { readModel } from '../scenes/scene-file.ts';
import { depthToPoints } from './camera.ts';
import { readIntrinsics } from './intrinsics.ts';
import { matchPoseFiles, matchTrajectory, type PosedFile } from './pose-matching.ts';
import { badFrame, type Source } from './source.ts';
import { readTrajectory } from './trajectory.ts';

export interface FolderOptions {
  trajectory?: string;
  intrinsics?: string;
  /** How many units of a 16-bit depth image make a metre. */
  depthScale: number;
}

type PointReader = (file: string) => Promise<ArrayLike<number>>;

export const FRAME_FILE = /\.(pcd|ply|png)$/i;
const CLOUD_FILE = /\.(pcd|ply)$/i;

/** `names` are those of the folder's files, in order. */
export async function openFolder(folder: string, names: string[], options: FolderOptions, warn: Warn): Promise<Source> {
  const firstKindOf = (...patterns: RegExp[]) => {
    const found = patterns.map((pattern) => names.filter((name) => pattern.test(name))).find((kind) => kind.length);
    return found?.map((name) => join(folder, name));
  };
  const files = firstKindOf(CLOUD_FILE, /depth.*\.png$/i, /\.png$/i);
  if (!files) throw badFrame(`${folder}: it holds no .pcd, .ply, .png, .mcap, .db3 or .bag files; check the path`);
  const posed = await matchPoses(folder, files, options, warn);

  let readPoints: PointReader = async (file) => (await readModel(file)).positions;
  if (!CLOUD_FILE.test(files[0])) {
    const intrinsics = options.intrinsics ?? firstKindOf(/intrinsics.*\.txt$/i, /camera_?info.*\.ya?ml$/i)?.[0];
    if (!intrinsics) throw badFrame(`${folder}: depth images need a camera matrix; give --intrinsics FILE`);
    readPoints = await depthReader(intrinsics, options.depthScale, warn);
  }
  const frames = posed.map(({ file, time, pose }) => ({
    name: file,
    time,
    poses: async () => ({ sensor: await pose() }),
    points: () => readPoints(file),
    labels: CLOUD_FILE.test(file) ? () => readLabels(file) : undefined,
  }));
  return { frames };
}

async function readLabels(file: string): Promise<Labels | undefined> {
  const { labels, indices } = await readModel(file);
  // A mesh's labels are those of its triangles, while the frame's points are its vertices.
  return indices.length ? undefined : labels;
}

async function matchPoses(folder: string, files: string[], options: FolderOptions, warn: Warn): Promise<PosedFile[]> {
  const { trajectory } = options;
  if (trajectory === undefined) return withFile(folder, async () => matchPoseFiles(files, warn));
  const rows = await readTrajectory(trajectory, warn);
  return withFile(folder, async () => matchTrajectory(files, rows, trajectory, warn));
}

async function depthReader(intrinsics: string, depthScale: number, warn: Warn): Promise<PointReader> {
  const camera = await readIntrinsics(intrinsics);
  const { readDepthPng } = await import('./depth-png.ts');
  return (file) => withFile(file, async () => depthToPoints(await readDepthPng(file, depthScale), camera, warn));
}
