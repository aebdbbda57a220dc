// A large mesh's graph takes a second or more to make, and plans run on the main thread. So a large mesh that arrives
// while the server runs gets a thread of its own, which makes the graph and answers every query on it.
import { NavMesh } from '../api/mesh.ts';
import type { Link } from '../navmesh/links.ts';
import { recordWords } from '../navmesh/slab.ts';
import type { Summary } from '../navmesh/summary.ts';
import { Thread } from '../pipeline/workers/thread.ts';
import { type Ask, queriesOn } from './mesh-queries.ts';
import type { Requests } from './mesh-worker.ts';

/** The graph of so many polygons takes about 0.1 s. */
const LARGE_MESH = 50_000;

export interface ReadyMesh {
  mesh: NavMesh;
  /** If there is one, the graph is there, and `mesh` is only asked for its bytes and its settings. */
  thread?: MeshThread;
}

/** Makes the mesh's graph. Any `links` take the place of its own. */
export async function makeReady(mesh: NavMesh, links?: readonly Link[]): Promise<ReadyMesh> {
  const words = mesh.slabs.reduce((sum, { polygons }) => sum + polygons.length, 0);
  if (words / recordWords(mesh.settings.channels) < LARGE_MESH) return { mesh: links ? mesh.withLinks(links) : mesh };
  const thread = new Thread<Requests>('mesh-worker', import.meta.url);
  try {
    const { summary, linked } = await thread.ask('open', mesh.toBytes(), links);
    return { mesh: linked ? NavMesh.fromBytes(linked) : mesh, thread: new MeshThread(thread, summary) };
  } catch (error) {
    await thread.close('the mesh cannot be opened');
    throw error;
  }
}

export function summaryOf({ mesh, thread }: ReadyMesh): Summary {
  return thread?.summary ?? mesh.summary;
}

/** Everything that `work` asks is answered by the mesh as it is now. If its thread has died, the main thread answers. */
export function withQueries<T>({ mesh, thread }: ReadyMesh, work: (ask: Ask) => Promise<T>): Promise<T> {
  if (thread?.isAlive) return thread.use(work);
  const queries = queriesOn(mesh);
  return work(async (name, ...args) => Reflect.apply(queries[name], queries, args));
}

export class MeshThread {
  readonly summary: Summary;
  readonly #thread: Thread<Requests>;
  readonly #uses = new Set<Promise<unknown>>();

  constructor(thread: Thread<Requests>, summary: Summary) {
    this.#thread = thread;
    this.summary = summary;
  }

  get isAlive(): boolean {
    return this.#thread.isAlive;
  }

  use<T>(work: (ask: Ask) => Promise<T>): Promise<T> {
    const done = work((name, ...args) => this.#thread.ask('query', name, args) as never);
    this.#uses.add(done);
    return done.finally(() => this.#uses.delete(done));
  }

  /** Requests that are under way finish first. */
  async close(): Promise<void> {
    await Promise.allSettled(this.#uses);
    await this.#thread.close('the mesh is no longer served');
  }
}
