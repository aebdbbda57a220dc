import { readFile } from 'node:fs/promises';
import type { MapData } from '../mapping/map-format.ts';
import { withFile } from './files.ts';

export function isMapName(file: string): boolean {
  return /\.se2map$/i.test(file);
}

/** What a saved map holds, without the thread and the mesh of a live one. */
export async function readMap(file: string): Promise<MapData> {
  const { decodeMap } = await import('../mapping/map-format.ts');
  return withFile(file, async () => decodeMap(await readFile(file)));
}
