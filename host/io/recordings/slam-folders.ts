// Where SLAM programs put their poses and keyframes in the folder that they save.
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { CLOUD_FILE } from './cloud-file.ts';
import { compareNames } from './file-names.ts';

export interface SlamFolder {
  /** One file with all poses, or a file for each keyframe. */
  poses: string | string[];
  /** The keyframes in order, if the program saves any. Each is in the frame of its own pose. */
  clouds: string[];
}

/** SC-LIO-SAM saves LIO-SAM's file too, so it comes first. */
const LAYOUTS = [
  { poses: 'optimized_poses.txt', clouds: 'Scans' }, // SC-LIO-SAM and SC-A-LOAM
  { poses: 'pose.json', clouds: 'pcd' }, // HBA
  { poses: 'transformations.pcd' }, // LIO-SAM
  { poses: 'traj_lidar.txt' }, // GLIM
];

export const SLAM_POSE_FILES = [...LAYOUTS.map(({ poses }) => poses), '000000/data'];

/** Undefined for any other folder. */
export async function slamFolderAt(folder: string): Promise<SlamFolder | undefined> {
  const names = await namesIn(folder);
  const layout = LAYOUTS.find(({ poses }) => names.includes(poses));
  if (layout) {
    const scans = layout.clouds && names.includes(layout.clouds) ? await namesIn(join(folder, layout.clouds)) : [];
    const clouds = scans.filter((name) => CLOUD_FILE.test(name)).map((name) => join(folder, layout.clouds!, name));
    return { poses: join(folder, layout.poses), clouds };
  }
  // hdl_graph_slam and interactive_slam.
  const keyframes = names.filter((name) => /^\d+$/.test(name) && existsSync(join(folder, name, 'data')));
  const inEach = (file: string) => keyframes.map((name) => join(folder, name, file));
  return keyframes.length ? { poses: inEach('data'), clouds: inEach('cloud.pcd') } : undefined;
}

/** In order, without hidden files. */
export async function namesIn(folder: string): Promise<string[]> {
  return (await readdir(folder)).filter((name) => !name.startsWith('.')).sort(compareNames);
}
