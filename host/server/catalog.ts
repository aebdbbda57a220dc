import { EventEmitter } from 'node:events';
import type { NavMesh } from '../mesh.ts';
import type { LiveMap, Update } from '../online/live-map.ts';
import { warningsFor } from '../robot/adjust.ts';
import type { Scene } from '../scene.ts';
import { show } from '../validate.ts';
import type { Change, Description } from './answers.ts';
import { HttpError } from './errors.ts';

export interface Holding {
  mesh: NavMesh;
  /** What the mesh was built from, if that is known. */
  scene?: () => Promise<Scene>;
  map?: LiveMap;
  /** For a map that something else feeds and closes. */
  isBorrowed?: boolean;
}

export interface Entry extends Holding {
  name: string;
  /** No two meshes of one catalog ever have the same. */
  revision: number;
}

/** The meshes and maps that a server holds, by name. A name is only ever a key, never a path. */
export class Catalog extends EventEmitter<{ change: [Change]; listener: [] }> {
  readonly #entries = new Map<string, Entry>();
  readonly #most: number;
  #revisions = 0;

  constructor(most: number) {
    super();
    this.#most = most;
    this.setMaxListeners(0);
  }

  get entries(): Entry[] {
    return [...this.#entries.values()];
  }

  get(name: string): Entry {
    const entry = this.#entries.get(name);
    if (!entry) throw new HttpError('not-found', `there is no mesh ${show(name)}; GET /v1/meshes lists them`);
    return entry;
  }

  /** A mesh can be replaced, but not a map, which holds what cannot be made again. */
  checkRoomFor(name: string): void {
    if (this.#entries.get(name)?.map)
      throw new HttpError('conflict', `${show(name)} is a map; delete it first, or choose another name`);
    if (!this.#entries.has(name) && this.#entries.size >= this.#most)
      throw new HttpError('busy', `the server holds ${this.#most} meshes, which is its limit; delete one`);
  }

  put(name: string, holding: Holding): Entry {
    this.checkRoomFor(name);
    const entry = { ...holding, name, revision: ++this.#revisions };
    this.#entries.set(name, entry);
    this.emit('change', { name, revision: entry.revision });
    return entry;
  }

  putMap(name: string, map: LiveMap, isBorrowed = false): Entry {
    return this.put(name, { mesh: map.mesh, scene: () => map.surface(), map, isBorrowed });
  }

  /** Takes in what an update of its map has brought. */
  update(entry: Entry, { mesh, changed }: Update): Change {
    const change = { name: entry.name, revision: ++this.#revisions, changed };
    Object.assign(entry, { mesh, revision: change.revision });
    if (this.#entries.get(entry.name) === entry) this.emit('change', change);
    return change;
  }

  async delete(name: string): Promise<void> {
    const { map, isBorrowed } = this.get(name);
    this.#entries.delete(name);
    this.emit('change', { name, revision: ++this.#revisions, deleted: true });
    if (!isBorrowed) await map?.close();
  }
}

export function describe({ name, revision, map, scene, mesh }: Entry): Description {
  const { summary, robot, settings } = mesh;
  const warnings = warningsFor(robot, settings.cellSize);
  return { name, revision, warnings, live: Boolean(map), hasScene: Boolean(scene), ...summary, robot, settings };
}

export function sceneOf({ name, scene }: Entry): Promise<Scene> {
  if (!scene)
    throw new HttpError('conflict', `${show(name)} came without its scene; upload the scene to build from it`);
  return scene();
}
