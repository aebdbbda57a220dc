// Keeps builds off the thread that plans, and keeps any one of them from taking the server's time or memory.
import { setTimeout as delay } from 'node:timers/promises';
import type { BuildOptions, EngineOptions } from '../api/engine.ts';
import { NavMesh } from '../api/mesh.ts';
import { NavMeshError } from '../base/errors.ts';
import type { Scene } from '../base/scene.ts';
import type { LoadOptions } from '../io/scenes/options.ts';
import { Thread } from '../pipeline/workers/thread.ts';
import { MemoryWatch } from './memory-watch.ts';
import type { Requests } from './worker.ts';

/** A scene, or an uploaded file that holds one. */
export type BuildInput = { scene: Scene } | { file: string; options: LoadOptions };

export interface Built {
  scene: Scene;
  /** What was guessed, converted or left out when the scene was read. */
  notes?: string[];
  /** What the build could not be sure of. */
  warnings: string[];
  mesh: NavMesh;
}

/** How many milliseconds a build waits for the main build thread before it gets one of its own. */
const LONGEST_WAIT = 2000;
/** A build that is told to stop does so between two batches. After this many milliseconds, its thread is ended. */
const STOP_GRACE = 250;

/**
 * One thread keeps a warm engine and takes builds in turn. A build that has waited too long for it runs beside it, on
 * one core of the CPU, so a small build is never stuck behind a huge one. A thread that dies is replaced.
 */
export class BuildQueue {
  backend: 'cpu' | 'gpu' = 'cpu';
  readonly #options: EngineOptions;
  readonly #memory: MemoryWatch;
  #main?: Thread<Requests>;
  #opened?: Promise<unknown>;
  /** Settles when the main build thread has finished its build. Undefined while that thread is idle. */
  #busy?: Promise<unknown>;

  constructor(options: Omit<EngineOptions, 'onFallback'>, maxMegabytes: number) {
    this.#options = options;
    this.#memory = new MemoryWatch(maxMegabytes);
  }

  /** Starts the main thread, unless it runs. */
  async open(): Promise<Thread<Requests>> {
    if (!this.#main?.isAlive) {
      this.#main = new Thread('worker', import.meta.url);
      this.#opened = this.#main.ask('open', this.#options).then((backend) => {
        this.backend = backend;
      });
    }
    await this.#opened;
    return this.#main;
  }

  async build(input: BuildInput, options: BuildOptions, signal = new AbortController().signal): Promise<Built> {
    const deadline = performance.now() + LONGEST_WAIT;
    while (this.#busy && performance.now() < deadline && !signal.aborted) {
      await Promise.race([this.#busy, delay(STOP_GRACE)]);
    }
    signal.throwIfAborted();
    if (this.#busy) return this.#buildBeside(input, options, signal);

    const built = this.open().then((thread) => this.#buildOn(thread, input, options, signal));
    this.#busy = built
      .catch(() => {})
      .finally(() => {
        this.#busy = undefined;
      });
    return built;
  }

  async close(): Promise<void> {
    await this.#main?.close('the server is closing');
  }

  async #buildBeside(input: BuildInput, options: BuildOptions, signal: AbortSignal): Promise<Built> {
    const thread = new Thread<Requests>('worker', import.meta.url);
    try {
      await thread.ask('open', { backend: 'cpu', threads: 1 });
      return await this.#buildOn(thread, input, options, signal);
    } finally {
      await thread.close('the build is over');
    }
  }

  async #buildOn(
    thread: Thread<Requests>,
    input: BuildInput,
    options: BuildOptions,
    signal: AbortSignal,
  ): Promise<Built> {
    signal.throwIfAborted();
    const stopFlag = new Int32Array(new SharedArrayBuffer(4));
    let killTimer: NodeJS.Timeout | undefined;
    const stop = () => {
      Atomics.store(stopFlag, 0, 1);
      killTimer = setTimeout(() => thread.kill(signal.reason), STOP_GRACE);
    };
    signal.addEventListener('abort', stop);
    const unwatch = this.#memory.watch((megabytes) => thread.kill(overMemoryLimit(megabytes)));
    try {
      const { scene, notes }: Pick<Built, 'scene' | 'notes'> =
        'scene' in input ? input : await thread.ask('read', input.file, input.options);
      const { bytes, backend, warnings } = await thread.ask('build', scene, options, stopFlag);
      if (thread === this.#main) this.backend = backend;
      return { scene, notes, warnings, mesh: NavMesh.fromBytes(bytes) };
    } finally {
      unwatch();
      clearTimeout(killTimer);
      signal.removeEventListener('abort', stop);
      signal.throwIfAborted();
    }
  }
}

function overMemoryLimit(megabytes: number): NavMeshError {
  const remedy = 'use larger cells or a smaller scene, or raise --max-build-memory';
  return new NavMeshError('too-large', `the build needs over ${megabytes} MB of memory; ${remedy}`);
}
