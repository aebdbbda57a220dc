import type { Refusal } from '../audit/refusal.ts';
import type { BuildOptions, EngineOptions } from '../engine.ts';
import type { LoadOptions } from '../io/scene-file.ts';
import { NavMesh } from '../mesh.ts';
import type { Goal } from '../pose.ts';
import type { Scene } from '../scene.ts';
import { Thread } from '../thread.ts';
import { type Entry, sceneOf } from './catalog.ts';
import type { Requests } from './worker.ts';

/**
 * Keeps slow work off the thread that plans. One thread has the engine, and reads and builds in the order asked.
 * Another, started on demand, answers questions about scenes meanwhile. One that dies is replaced.
 */
export class Workshop {
  backend: 'cpu' | 'gpu' = 'cpu';
  readonly #options: EngineOptions;
  #builder?: Thread<Requests>;
  #opened?: Promise<'cpu' | 'gpu'>;
  #aide?: Thread<Requests>;
  /** The revision whose scene the aide has studied, and the end of the last question about it. */
  #studied?: number;
  #lastExplained: Promise<unknown> = Promise.resolve();

  constructor(options: Omit<EngineOptions, 'onFallback'>) {
    this.#options = options;
  }

  async open(): Promise<Thread<Requests>> {
    if (!this.#builder?.isAlive) {
      this.#builder = new Thread('worker', import.meta.url);
      this.#opened = this.#builder.ask('open', this.#options).then((backend) => (this.backend = backend));
    }
    await this.#opened;
    return this.#builder;
  }

  async read(file: string, options: LoadOptions): Promise<Scene> {
    return (await this.open()).ask('read', file, options);
  }

  async build(scene: Scene, options: BuildOptions, signal?: AbortSignal): Promise<NavMesh> {
    const builder = await this.open();
    signal?.throwIfAborted();
    const stop = new Int32Array(new SharedArrayBuffer(4));
    signal?.addEventListener('abort', () => Atomics.store(stop, 0, 1));
    const { bytes, backend } = await builder.ask('build', scene, options, stop).finally(() => signal?.throwIfAborted());
    this.backend = backend;
    return NavMesh.fromBytes(bytes);
  }

  /** For spots that the mesh refuses. */
  explain(entry: Entry, spots: Goal[]): Promise<Refusal[]> {
    const refusals = this.#lastExplained.then(async () => {
      const aide = this.#liveAide();
      const { revision, mesh } = entry;
      if (this.#studied !== revision) {
        await aide.ask('study', { scene: await sceneOf(entry), robot: mesh.robot, settings: mesh.settings });
        this.#studied = revision;
      }
      return aide.ask('explain', spots);
    });
    this.#lastExplained = refusals.catch(() => {});
    return refusals;
  }

  toGlb(scene: Scene): Promise<Uint8Array> {
    return this.#liveAide().ask('toGlb', scene);
  }

  async close(): Promise<void> {
    await Promise.all([this.#builder, this.#aide].map((thread) => thread?.close('the server is closing')));
  }

  #liveAide(): Thread<Requests> {
    if (!this.#aide?.isAlive) [this.#aide, this.#studied] = [new Thread('worker', import.meta.url), undefined];
    return this.#aide;
  }
}
