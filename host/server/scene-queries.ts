import type { ScenePart } from '../api/protocol.ts';
import type { Refusal, RefusedSpot } from '../audit/refusal.ts';
import type { Scene } from '../base/scene.ts';
import { Thread } from '../pipeline/workers/thread.ts';
import { type Entry, sceneOf } from './catalog.ts';
import type { Requests } from './worker.ts';

/** Answers questions about scenes on a thread of its own, which is started on demand and replaced if it dies. */
export class SceneQueries {
  #thread?: Thread<Requests>;
  /** The revision of the mesh whose scene the thread has indexed. */
  #indexed?: number;
  #lastExplanation: Promise<unknown> = Promise.resolve();
  /** For each scene, the previews that have been asked for. They last as long as some mesh has that scene. */
  readonly #previews = new WeakMap<Scene, Map<ScenePart, Promise<Uint8Array>>>();

  explain(entry: Entry, spots: RefusedSpot[]): Promise<Refusal[]> {
    const refusals = this.#lastExplanation.then(async () => {
      const thread = this.#liveThread();
      const { revision, mesh } = entry;
      if (this.#indexed !== revision) {
        const { robot, settings, zones } = mesh;
        await thread.ask('index', await sceneOf(entry), { robot, settings, zones });
        this.#indexed = revision;
      }
      return thread.ask('explain', spots);
    });
    this.#lastExplanation = refusals.catch(() => {});
    return refusals;
  }

  toGlb(scene: Scene): Promise<Uint8Array> {
    return this.#liveThread().ask('toGlb', scene);
  }

  async preview(entry: Entry, part: ScenePart): Promise<Uint8Array> {
    const scene = await sceneOf(entry);
    if (entry.map) return this.#liveThread().ask('preview', scene, 'whole');
    const made = this.#previews.get(scene) ?? new Map();
    this.#previews.set(scene, made);
    if (!made.has(part)) {
      made.set(part, this.#liveThread().ask('preview', scene, part));
      made.get(part).catch(() => made.delete(part));
    }
    return made.get(part);
  }

  async close(): Promise<void> {
    await this.#thread?.close('the server is closing');
  }

  #liveThread(): Thread<Requests> {
    if (!this.#thread?.isAlive) {
      this.#thread = new Thread('worker', import.meta.url);
      this.#indexed = undefined;
    }
    return this.#thread;
  }
}
