import type { MeshDescription, SceneSource } from '../api/protocol.ts';
import { getBytes, getJson, meshUrl } from './client.ts';
import type { MeshThread } from './worker/mesh-thread.ts';
import type { MeshOutline } from './worker/outline.ts';

/** A mesh of the server's, with what the page needs to draw it. */
export interface LoadedMesh extends MeshOutline, Pick<MeshDescription, 'name' | 'revision' | 'live' | 'warnings'> {
  source?: SceneSource;
}

/** Enough of a mesh to plan on it. */
export type NamedMesh = Pick<LoadedMesh, 'name' | 'robot'>;

/** The meshes that the page builds get names of their own, so it never replaces one on which robots plan. */
const VARIANTS = ['edited', 'classical', 'free', 'car'] as const;
export type Variant = (typeof VARIANTS)[number];

/** From here on, the thread answers for this mesh. */
export async function load(description: MeshDescription, thread: MeshThread): Promise<LoadedMesh> {
  const { name, revision, live, warnings, hasScene } = description;
  const [bytes, source] = await Promise.all([
    getBytes(meshUrl(name, '/file')),
    hasScene ? getJson<SceneSource>(meshUrl(name, '/source')) : undefined,
  ]);
  return { name, revision, live, warnings, source, ...(await thread.ask('open', bytes)) };
}

/** The name of the mesh that a variant was made from. */
export function siteOf(name: string): string {
  return name.replace(new RegExp(` \\((${VARIANTS.join('|')})\\)$`), '');
}

export function variantName(name: string, variant: Variant): string {
  return `${siteOf(name)} (${variant})`;
}

/** Poses, the camera and the cut stay as they are while the site does. */
export function isNewSite(loaded?: { name: string }, before?: { name: string }): boolean {
  return !loaded || !before || siteOf(loaded.name) !== siteOf(before.name);
}

export function canRebuild(loaded?: LoadedMesh): boolean {
  return Boolean(loaded?.source && !loaded.live);
}
