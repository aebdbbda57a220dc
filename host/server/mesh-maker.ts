// Makes meshes and puts them in the catalog. Requests for one name take turns, so each starts from what the last made.
import { once } from 'node:events';
import type { BuildOptions } from '../api/engine.ts';
import type { MeshDescription } from '../api/protocol.ts';
import { NavMeshError } from '../base/errors.ts';
import { show } from '../base/validate.ts';
import type { Link } from '../navmesh/links.ts';
import type { BuildInput, Built } from './build-queue.ts';
import { describe, type ServedMesh } from './catalog.ts';
import type { Context } from './context.ts';
import { HttpError } from './errors.ts';
import { makeReady, summaryOf } from './mesh-thread.ts';

export type Build = (input: BuildInput, options: BuildOptions) => Promise<ServedMesh>;

export interface Made {
  served: ServedMesh;
  /** In place of the mesh's own. */
  links?: readonly Link[];
  mayBeEmpty?: boolean;
}

export class MeshMaker {
  readonly #context: Context;
  /** By name: settles when all requests so far have ended. */
  readonly #turns = new Map<string, Promise<unknown>>();

  constructor(context: Context) {
    this.#context = context;
  }

  async create(name: string, hangUp: AbortSignal, make: (build: Build) => Promise<Made>): Promise<MeshDescription> {
    const { catalog, builds, buildQueue, buildTimeout } = this.#context;
    catalog.checkRoomFor(name);
    const stop = new AbortController();
    const reason = `the build took over ${buildTimeout} s; use larger cells, or raise --build-timeout`;
    const timer = setTimeout(() => stop.abort(new HttpError('unavailable', reason)), 1000 * buildTimeout);
    if (hangUp.aborted) stop.abort(hangUp.reason);
    hangUp.addEventListener('abort', () => stop.abort(hangUp.reason));
    const build: Build = (input, options) => buildQueue.build(input, options, stop.signal).then(servedFrom);
    const work = () => this.#replace(name, stop.signal, () => make(build));
    return builds.admit(() => this.#inTurn(name, stop.signal, work)).finally(() => clearTimeout(timer));
  }

  /** A request that is stopped while it waits gives up its place at once. */
  async #inTurn<T>(name: string, stop: AbortSignal, work: () => Promise<T>): Promise<T> {
    stop.throwIfAborted();
    const before = this.#turns.get(name);
    const result = Promise.race([before, once(stop, 'abort')]).then(() => (stop.throwIfAborted(), work()));
    const ended: Promise<unknown> = Promise.allSettled([before, result]).then(
      () => this.#turns.get(name) === ended && this.#turns.delete(name),
    );
    this.#turns.set(name, ended);
    return result;
  }

  async #replace(name: string, stop: AbortSignal, make: () => Promise<Made>): Promise<MeshDescription> {
    const { catalog } = this.#context;
    const wasThere = catalog.has(name);
    const { served, links, mayBeEmpty } = await make();
    const { mesh, thread } = await makeReady(served.mesh, links);
    try {
      stop.throwIfAborted();
      if (wasThere && !catalog.has(name))
        throw new HttpError('conflict', `${show(name)} was deleted during the build; upload it again`);
      if (!summaryOf({ mesh, thread }).polygons && !mayBeEmpty)
        throw new NavMeshError(
          'bad-scene',
          "the robot fits nowhere; check the robot, and the scene's scale, up and floors",
        );
      return describe(catalog.put(name, { ...served, mesh, thread }));
    } catch (error) {
      await thread?.close();
      throw error;
    }
  }
}

/** Made out here, so that the closure keeps no request alive. */
function servedFrom({ mesh, scene, notes, warnings }: Built): ServedMesh {
  return { mesh, notes, warnings, scene: async () => scene };
}
