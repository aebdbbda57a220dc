import { readFile } from 'node:fs/promises';
import { NavMesh } from '../mesh.ts';
import { isMeshFile } from '../navmesh/format.ts';
import { readStart, withFile, writeAtomically } from './files.ts';

export function loadMesh(file: string): Promise<NavMesh> {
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
