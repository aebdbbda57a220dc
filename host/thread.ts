// Both ends of a thread that answers requests.
import { parentPort, Worker } from 'node:worker_threads';
import { type ErrorCode, NavMeshError } from './errors.ts';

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

  /** `entry` is a module beside `base` that calls `answer`, named without its extension. */
  constructor(entry: string, base: string) {
    this.#worker = startWorker(entry, base);
    this.#worker.on('message', (reply: Reply) => {
      const { resolve, reject } = this.#queue.shift()!;
      this.#sendNext();
      if ('value' in reply) resolve(reply.value);
      else reject('bug' in reply ? reply.bug : new NavMeshError(reply.code, reply.message));
    });
    this.#worker.on('error', (error) => {
      this.#failure = error;
      for (const { reject } of this.#queue.splice(0)) reject(error);
    });
  }

  get isAlive(): boolean {
    return !this.#failure;
  }

  ask<Name extends keyof Requests>(
    name: Name,
    ...args: Parameters<Requests[Name]>
  ): Promise<Awaited<ReturnType<Requests[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.#failure) reject(this.#failure);
      else if (this.#queue.push({ name, args, resolve, reject }) === 1) this.#sendNext();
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
      reply = error instanceof NavMeshError ? { code: error.code, message: error.message } : { bug: error };
    }
    parentPort!.postMessage(reply);
  });
}

/** When run from source, the thread needs tsx's loader too, and does not inherit it. */
function startWorker(entry: string, base: string): Worker {
  if (!base.endsWith('.ts')) return new Worker(new URL(`${entry}.js`, base));
  const [tsx, module] = [import.meta.resolve('tsx/esm/api'), new URL(`${entry}.ts`, base)].map((url) =>
    JSON.stringify(url),
  );
  return new Worker(`import(${tsx}).then(({ register }) => (register(), import(${module})))`, {
    eval: true,
    execArgv: [],
  });
}
