import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import type { LiveMap, Update } from '../api/live-map.ts';
import type { MeshChange, MeshDescription } from '../api/protocol.ts';
import type { Scene } from '../base/scene.ts';
import { show } from '../base/validate.ts';
import { warningsFor } from '../robot/adjust.ts';
import { HttpError } from './errors.ts';
import { type ReadyMesh, summaryOf } from './mesh-thread.ts';

export interface ServedMesh extends ReadyMesh {
  /** What the mesh was built from, if that is known. Meshes that share a scene share this function. */
  scene?: () => Promise<Scene>;
  /** The files and flags with which `se2nav build` reads that scene, and those with which it prunes this mesh. */
  readWith?: string[];
  prunedWith?: string[];
  /** For a mesh that was built elsewhere, in a way that is not known. */
  isFromFile?: boolean;
  /** What was guessed, converted or left out when that scene was read. */
  notes?: string[];
  /** What its build could not be sure of. */
  warnings?: string[];
  map?: LiveMap;
  /** For a map that something else feeds and closes. */
  isBorrowed?: boolean;
}

export interface Entry extends ServedMesh {
  name: string;
  /** No two meshes of one catalog ever have the same. */
  revision: number;
}

/** The meshes and maps that a server holds, by name. A name is only ever a key, never a path. */
export class Catalog extends EventEmitter<{ change: [MeshChange]; listener: [] }> {
  readonly #entries = new Map<string, Entry>();
  readonly #limit: number;
  #lastRevision = 0;

  constructor(limit: number) {
    super();
    this.#limit = limit;
    this.setMaxListeners(0);
  }

  get entries(): Entry[] {
    return [...this.#entries.values()];
  }

  has(name: string): boolean {
    return this.#entries.has(name);
  }

  get(name: string): Entry {
    const entry = this.#entries.get(name);
    if (!entry) throw new HttpError('not-found', `there is no mesh ${show(name)}; GET /v1/meshes lists them`);
    return entry;
  }

  #nextRevision(): number {
    this.#lastRevision++;
    return this.#lastRevision;
  }

  /** A mesh can be replaced, but not a map, which holds what cannot be made again. */
  checkRoomFor(name: string): void {
    if (this.#entries.get(name)?.map)
      throw new HttpError('conflict', `${show(name)} is a map; delete it first, or choose another name`);
    if (!this.#entries.has(name) && this.#entries.size >= this.#limit)
      throw new HttpError('busy', `the server holds ${this.#limit} meshes, which is its limit; delete one`);
  }

  put(name: string, served: ServedMesh): Entry {
    this.checkRoomFor(name);
    const entry = { ...served, name, revision: this.#nextRevision() };
    this.#entries.get(name)?.thread?.close();
    this.#entries.set(name, entry);
    this.emit('change', { name, revision: entry.revision });
    return entry;
  }

  putMap(name: string, map: LiveMap, isBorrowed = false): Entry {
    return this.put(name, { mesh: map.mesh, scene: () => map.surface(), map, isBorrowed });
  }

  /** Replaces a map's mesh with the result of an update, and tells the listeners. */
  update(entry: Entry, { mesh, changed }: Update): MeshChange {
    const change = { name: entry.name, revision: this.#nextRevision(), changed };
    Object.assign(entry, { mesh, revision: change.revision });
    if (this.#entries.get(entry.name) === entry) this.emit('change', change);
    return change;
  }

  async delete(name: string): Promise<void> {
    const { map, isBorrowed, thread } = this.get(name);
    this.#entries.delete(name);
    this.emit('change', { name, revision: this.#nextRevision(), deleted: true });
    thread?.close();
    if (!isBorrowed) await map?.close();
  }
}

export function describe(entry: Entry): MeshDescription {
  const { name, revision, map, scene, notes = [], mesh } = entry;
  const { robot, settings } = mesh;
  const warnings = [...notes, ...(entry.warnings ?? []), ...warningsFor(robot)];
  return {
    name,
    revision,
    warnings,
    live: Boolean(map),
    hasScene: Boolean(scene),
    ...summaryOf(entry),
    robot,
    settings,
  };
}

const sceneIds = new WeakMap<object, string>();

/** It is random, so that a server which is started again gives no other scene the same. */
export function sceneIdOf({ scene }: Entry): string {
  if (!sceneIds.has(scene!)) sceneIds.set(scene!, randomUUID());
  return sceneIds.get(scene!)!;
}

export function sceneOf({ name, scene }: Entry): Promise<Scene> {
  if (!scene)
    throw new HttpError('conflict', `${show(name)} came without its scene; upload the scene to build from it`);
  return scene();
}
