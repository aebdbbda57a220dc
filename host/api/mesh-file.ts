import { readFile } from 'node:fs/promises';
import { writeAtomically } from '../io/atomic-write.ts';
import { readStart, withFile } from '../io/files.ts';
import { holdsMap } from '../io/map-file.ts';
import { isMeshFile } from '../navmesh/format.ts';
import { NavMesh } from './mesh.ts';

/** Of a saved map, it gives the mesh that the map has when it is loaded. */
export async function loadMesh(file: string): Promise<NavMesh> {
  if (!(await holdsMap(file))) return readMesh(file);
  const map = await (await import('./live-map.ts')).loadMap(file);
  await map.close();
  return map.mesh;
}

export function readMesh(file: string): Promise<NavMesh> {
  return withFile(file, async () => NavMesh.fromBytes(await readFile(file)));
}

/** By its name or by its first bytes. */
export async function holdsMesh(file: string): Promise<boolean> {
  return /\.se2nav$/i.test(file) || isMeshFile(await withFile(file, () => readStart(file, 8)));
}

/** Replaces the file in one step, so that a crash leaves the old one whole. */
export function saveMesh(file: string, mesh: NavMesh): Promise<void> {
  return writeAtomically(file, mesh.toBytes());
}
