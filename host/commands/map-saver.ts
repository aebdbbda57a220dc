// Keeps a running node's map on disk.
import { mkdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { LiveMap } from '../api/live-map.ts';
import { saveMesh } from '../api/mesh-file.ts';
import { messageOf, NavMeshError } from '../base/errors.ts';
import { type MeshFlags, pruned } from './mesh-options.ts';
import { note } from './output.ts';

/** A new name for each run, so that starting afresh never replaces an earlier map. */
export async function newMapFile(): Promise<string> {
  const folder = join(process.env.ROS_HOME ?? join(homedir(), '.ros'), 'se2nav');
  await mkdir(folder, { recursive: true }).catch(() => {
    throw new NavMeshError('file', `${folder}: this folder for maps cannot be made; give --save-map FILE`);
  });
  const time = new Date().toISOString().slice(0, 19).replaceAll(':', '');
  return join(folder, `${time}Z-${process.pid}.se2map`);
}

export class MapSaver {
  readonly #map: LiveMap;
  readonly #file: string;
  readonly #flags: MeshFlags;
  #savedFrames = 0;
  #saving: Promise<unknown> = Promise.resolve();

  constructor(map: LiveMap, file: string, flags: MeshFlags) {
    this.#map = map;
    this.#file = file;
    this.#flags = flags;
  }

  /** Saves what is new every so many seconds while `work` runs, and once more however that ends. */
  async saveAround(work: () => Promise<void>, seconds: number): Promise<void> {
    const hasNews = () => this.#map.status.frames > this.#savedFrames;
    const saveQuietly = () =>
      hasNews() && this.save().catch((error) => note(`The map was not saved: ${messageOf(error)}`));
    const timer = setInterval(saveQuietly, Math.min(1000 * seconds, 2 ** 31 - 1));
    try {
      await work();
    } finally {
      clearInterval(timer);
      if (this.#map.status.frames) {
        // An update may be what has failed, and the points are worth saving even so.
        await this.#map.update({ flush: true }).catch(() => {});
        note(await this.save());
      }
    }
  }

  /** Saves follow one another, so that an older one cannot finish last. */
  save(): Promise<string> {
    const saved = this.#saving.then(() => this.#write());
    this.#saving = saved.catch(() => {});
    return saved;
  }

  async #write(): Promise<string> {
    const { output } = this.#flags;
    const { frames } = this.#map.status;
    await this.#map.save(this.#file);
    if (output) await saveMesh(output, pruned(this.#map.mesh, this.#flags));
    this.#savedFrames = frames;
    return `Saved ${[this.#file, output].filter(Boolean).join(', ')}`;
  }
}
