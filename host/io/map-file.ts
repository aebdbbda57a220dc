import { readFile, stat } from 'node:fs/promises';
import type { MapData } from '../mapping/map-format.ts';
import { readStart, withFile } from './files.ts';

/** By its name or by its first bytes. Those of a pipe are not read, since they would be lost. */
export async function holdsMap(file: string): Promise<boolean> {
  if (/\.se2map$/i.test(file)) return true;
  const isPlain = await withFile(file, async () => (await stat(file)).isFile());
  return isPlain && Buffer.from(await withFile(file, () => readStart(file, 6))).toString() === 'SE2MAP';
}

/** The first of some files that holds a map. */
export async function mapAmong(files: string[]): Promise<string | undefined> {
  for (const file of files) if (await holdsMap(file)) return file;
  return undefined;
}

/** What a saved map holds, without the thread and the mesh of a live one. */
export async function readMap(file: string): Promise<MapData> {
  const { decodeMap } = await import('../mapping/map-format.ts');
  return withFile(file, async () => decodeMap(await readFile(file)));
}
