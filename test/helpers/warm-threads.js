// Importing this lets a map, an engine or a server take over the threads of one that was closed. A new thread spends a
// second or two on loading and compiling, which is more than most tests spend on it. Other files test new threads.
import { EventEmitter } from 'node:events';
import { syncBuiltinESMExports } from 'node:module';
import threads from 'node:worker_threads';

const { Worker } = threads;
const EVENTS = ['message', 'error', 'exit'];
/** By the line of code that they began with. */
const idle = new Map();

/** What `Thread` uses of a worker. */
class BorrowedWorker extends EventEmitter {
  #worker;
  #pool;
  #lastRequest;

  constructor(code, options) {
    super();
    if (!options?.eval) return new Worker(code, options);
    this.#pool = idle.get(code) ?? [];
    idle.set(code, this.#pool);
    this.#worker = this.#pool.pop() ?? new Worker(code, options);
    for (const event of EVENTS) this.#worker.on(event, (value) => this.emit(event, value));
    this.ref();
  }

  ref() {
    this.#worker?.ref();
  }

  unref() {
    this.#worker?.unref();
  }

  postMessage(message) {
    [this.#lastRequest] = message;
    this.#worker.postMessage(message);
  }

  /** One that is killed in the middle of its work really ends. */
  async terminate() {
    const worker = this.#worker;
    if (this.#lastRequest !== 'close' || !(worker?.threadId > 0)) return worker?.terminate();
    this.#worker = undefined;
    for (const event of EVENTS) worker.removeAllListeners(event);
    worker.unref();
    this.#pool.push(worker);
  }
}

threads.Worker = BorrowedWorker;
syncBuiltinESMExports();
