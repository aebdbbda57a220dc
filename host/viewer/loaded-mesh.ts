import { NavMesh } from '../api/mesh.ts';
import type { MeshDescription } from '../api/protocol.ts';
import { meshUrl, request } from './client.ts';

/** A mesh of the server's, with a copy here to draw and to probe. */
export interface LoadedMesh extends Pick<MeshDescription, 'name' | 'revision' | 'live' | 'hasScene' | 'warnings'> {
  mesh: NavMesh;
}

export async function download({ name, revision, live, hasScene, warnings }: MeshDescription): Promise<LoadedMesh> {
  const bytes = await (await request(meshUrl(name, '/file'))).arrayBuffer();
  return { name, revision, live, hasScene, warnings, mesh: NavMesh.fromBytes(new Uint8Array(bytes)) };
}
