import { NavMesh } from '../mesh.ts';
import type { Description } from '../server/answers.ts';
import { meshUrl, request } from './api.ts';

/** A mesh of the server's, with a copy here to draw and to probe. */
export interface Subject extends Pick<Description, 'name' | 'revision' | 'live' | 'hasScene' | 'warnings'> {
  mesh: NavMesh;
}

export async function download({ name, revision, live, hasScene, warnings }: Description): Promise<Subject> {
  const bytes = await (await request(meshUrl(name, '/file'))).arrayBuffer();
  return { name, revision, live, hasScene, warnings, mesh: NavMesh.fromBytes(new Uint8Array(bytes)) };
}
