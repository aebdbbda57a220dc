// Both ends of a thread that answers requests.
import { parentPort, Worker } from 'node:worker_threads';
import { type ErrorCode, NavMeshError } from '../../base/errors.ts';
import { asOutOfMemory } from '../../base/memory.ts';

type Handlers = Record<string, (...args: never[]) => unknown>;
type Reply = { value: unknown } | { code: ErrorCode; message: string } | { bug: unknown };

interface Request {
  name: unknown;
  args: unknown[];
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

export const DROPPED = Symbol('dropped');

/** Sends requests one at a time, so that those which wait can still be dropped. */
export class Thread<Requests extends Handlers & { close(): unknown }> {
  readonly #worker: Worker;
  /** The first is under way. */
  readonly #queue: Request[] = [];
  #failure?: unknown;

  /** `entry` is a module that calls `answer`, named relative to the module `base` and without its extension. */
  constructor(entry: string, base: string) {
    this.#worker = startWorker(entry, base);
    this.#worker.on('message', (reply: Reply) => this.#receive(reply));
    this.#worker.on('error', (error) => this.#fail(asOutOfMemory(error) ?? error));
    this.#worker.on('exit', (code) => this.#fail(new Error(`a thread ended by itself, with code ${code}`)));
  }

  get isAlive(): boolean {
    return !this.#failure;
  }

  ask<Name extends keyof Requests>(
    name: Name,
    ...args: Parameters<Requests[Name]>
  ): Promise<Awaited<ReturnType<Requests[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      this.#queue.push({ name, args, resolve, reject });
      if (this.#queue.length === 1) this.#sendNext();
    });
  }

  /** Answers the oldest waiting requests of a name with `DROPPED`, until no more than `length` of them wait. */
  trim(name: keyof Requests, length: number): void {
    const waiting = this.#queue.slice(1).filter((request) => request.name === name);
    for (const request of waiting.slice(0, Math.max(waiting.length - length, 0))) {
      this.#queue.splice(this.#queue.indexOf(request), 1);
      request.resolve(DROPPED);
    }
  }

  /** Lets earlier requests finish. Later ones fail with this message. */
  async close(message: string): Promise<void> {
    const last = this.ask('close', ...([] as Parameters<Requests['close']>)).catch(() => {});
    this.#failure ??= new NavMeshError('closed', message);
    await last;
    await this.#worker.terminate();
  }

  /** Ends the thread in the middle of its work. All requests fail with `reason`, once its memory is free. */
  async kill(reason: unknown): Promise<void> {
    this.#failure ??= reason;
    await this.#worker.terminate();
  }

  #receive(reply: Reply): void {
    const request = this.#queue.shift();
    this.#sendNext();
    if ('value' in reply) request?.resolve(reply.value);
    else request?.reject('bug' in reply ? reply.bug : new NavMeshError(reply.code, reply.message));
  }

  #fail(error: unknown): void {
    this.#failure ??= error;
    for (const { reject } of this.#queue.splice(0)) reject(this.#failure);
  }

  /** An idle thread does not keep the process alive. */
  #sendNext(): void {
    if (!this.#queue.length) return this.#worker.unref();
    this.#worker.ref();
    this.#worker.postMessage([this.#queue[0].name, this.#queue[0].args]);
  }
}

/** On the thread itself. */
export function answer(handlers: Handlers): void {
  parentPort!.on('message', async ([name, args]: [string, never[]]) => {
    let reply: Reply;
    try {
      reply = { value: await handlers[name](...args) };
    } catch (error) {
      const known = error instanceof NavMeshError ? error : asOutOfMemory(error);
      reply = known ? { code: known.code, message: known.message } : { bug: error };
    }
    parentPort!.postMessage(reply);
  });
}

/**
 * The thread takes none of the process's flags, since some, such as `--input-type`, would stop it from starting. It
 * begins with a line of code and not with a file, since those flags can also come through `NODE_OPTIONS`.
 */
function startWorker(entry: string, base: string): Worker {
  const isSource = base.endsWith('.ts');
  const module = JSON.stringify(new URL(`${entry}.${isSource ? 'ts' : 'js'}`, base));
  const tsx = isSource && JSON.stringify(import.meta.resolve('tsx/esm/api'));
  const code = tsx ? `import(${tsx}).then(({ register }) => (register(), import(${module})))` : `import(${module})`;
  return new Worker(code, { eval: true, execArgv: [] });
}
