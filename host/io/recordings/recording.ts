// Tells the kinds of recording apart.
import { stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import type { Warn } from '../../base/errors.ts';
import { withFile } from '../files.ts';
import type { BagOptions } from './bag-source.ts';
import { BAG_FILE, METADATA, bagFilesIn } from './bags/parts.ts';
import { type FolderOptions, FRAME_FILE, openFolder } from './folder.ts';
import { namesIn } from './slam-folders.ts';
import { badFrame, type Source, withoutRepeats } from './source.ts';

export type RecordingOptions = FolderOptions & BagOptions;

export async function openRecording(path: string, options: RecordingOptions, onWarning: Warn): Promise<Source> {
  if (basename(path) === METADATA) return openRecording(dirname(path), options, onWarning);
  const warn = withoutRepeats((line) => onWarning(`${path}: ${line}`));
  let parts = [path];

  const entry = await withFile(path, () => stat(path));
  if (entry.isDirectory()) {
    const names = await withFile(path, () => namesIn(path));
    if (!isBagFolder(names, options)) return openFolder(path, names, options, warn);
    parts = await withFile(path, () => bagFilesIn(path, names, warn));
  }
  if (options.trajectory !== undefined)
    throw badFrame(`${path}: a ROS recording's poses come from /tf or --odometry; leave out --trajectory`);
  const { openBag } = await import('./bag-source.ts');
  return openBag(path, parts, options, warn);
}

/** Frames that were exported may lie beside their bag, and so may a stray picture. */
function isBagFolder(names: string[], { trajectory }: RecordingOptions): boolean {
  const hasFrames = names.some((name) => FRAME_FILE.test(name));
  const hasPoses = trajectory !== undefined || names.some((name) => name.endsWith('.pose.txt'));
  if (hasFrames && hasPoses) return false;
  return names.some((name) => BAG_FILE.test(name)) || (!hasFrames && names.includes(METADATA));
}
