// A PCD or PLY file with the other fields of its points: a sweep with their times, or a trajectory with their angles.
import { withFile } from '../files.ts';
import type { FileModel } from '../scenes/model.ts';

export const CLOUD_FILE = /\.(pcd|ply)$/i;

export function readCloudFile(file: string, fields: string[] = []): Promise<FileModel> {
  return withFile(file, async () => {
    const read = /\.pcd$/i.test(file)
      ? (await import('../scenes/pcd.ts')).readPcd
      : (await import('../scenes/ply.ts')).readPly;
    return read(file, { trust: 'local', colours: false, fields });
  });
}
