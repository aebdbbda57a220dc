// One run of bridge.py, and the frames that cross its socket: two 32-bit lengths, JSON, and a payload of raw bytes.
import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import type { RosPython, RosVersion } from './python.ts';

export interface NodeInfo {
  version: RosVersion;
  /** With its namespace. */
  name: string;
  /** Whether `use_sim_time` is set. */
  isSimulated: boolean;
}

/** A service's response, or an action's result. A field that is null takes the payload, which is an encoded message. */
export interface Answer {
  fields: object;
  payload?: Uint8Array;
  isAborted?: boolean;
}

export interface BridgeListeners {
  onMessage(topic: string, payload: Uint8Array): void;
  onRequest(name: string, fields: never): Promise<Answer>;
}

export interface Ending {
  /** Whether ROS told the node to stop, as when another takes its name. */
  isOrderly: boolean;
  reason: string;
}

type Incoming =
  | ({ op: 'ready' } & NodeInfo)
  | { op: 'message'; topic: string }
  | { op: 'request'; id: number; name: string; fields: never }
  | { op: 'result'; id: number; value?: unknown; error?: string };

type Outgoing =
  | { op: 'call'; id: number; method: string; args: unknown[] }
  | { op: 'publish'; topic: string; isRepeated: boolean }
  | { op: 'answer'; id: number; fields: object; isAborted?: boolean };

const SCRIPT = fileURLToPath(new URL('bridge.py', import.meta.url));
const LENGTHS_BYTES = 8;
/** A bridge that is closed has this many milliseconds to leave ROS in order. */
const CLOSING_TIME = 2000;

/** A call that ROS refused, or that the bridge did not live to answer. */
export class BridgeError extends Error {}

export class Bridge {
  /** Undefined if the bridge ended first. */
  readonly ready: Promise<NodeInfo | undefined>;
  readonly ended: Promise<Ending>;
  /** No other bridge of this process has it. */
  readonly id = randomUUID();
  readonly #lifetime = new AbortController();
  readonly #child: ChildProcess;
  readonly #socket: Socket;
  readonly #listeners: BridgeListeners;
  readonly #calls = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  #onReady!: (info?: NodeInfo) => void;
  #nextCall = 0;
  #chunks: Buffer[] = [];
  #received = 0;
  #needed = LENGTHS_BYTES;

  /** `rosArguments` are remappings and the like, which the client library reads. */
  constructor({ program, version }: RosPython, name: string, rosArguments: string[], listeners: BridgeListeners) {
    this.#listeners = listeners;
    this.#child = spawn(program, [SCRIPT, `${version}`, name, ...rosArguments], {
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
      // Ctrl-C in a terminal must reach only us, so that the map is saved and the node leaves in order.
      detached: true,
    });
    this.#socket = this.#child.stdio[3] as Socket;
    this.#socket.on('data', (chunk: Buffer) => this.#receive(chunk)).on('error', () => {});
    this.ready = new Promise((resolve) => (this.#onReady = resolve));
    this.ended = this.#watch();
  }

  /** Aborted once the bridge has ended. */
  get signal(): AbortSignal {
    return this.#lifetime.signal;
  }

  get hasEnded(): boolean {
    return this.signal.aborted;
  }

  /** How many bytes have been sent that the bridge has not taken yet. */
  get backlog(): number {
    return this.#socket.writableLength;
  }

  /** Calls a method of the bridge's class for this version of ROS. */
  call<Value = void>(method: string, ...args: unknown[]): Promise<Value> {
    if (!this.#socket.writable) return Promise.reject(new BridgeError('the bridge to ROS has ended'));
    const id = this.#nextCall++;
    this.#send({ op: 'call', id, method, args });
    return new Promise((resolve, reject) => this.#calls.set(id, { resolve: resolve as never, reject }));
  }

  /** A repeated message is sent ten times a second by the bridge itself, until the next one on its topic. */
  publish(topic: string, payload: Uint8Array, isRepeated: boolean): void {
    this.#send({ op: 'publish', topic, isRepeated }, payload);
  }

  kill(): void {
    this.#child.kill('SIGKILL');
  }

  async close(): Promise<void> {
    this.#socket.end();
    const timer = setTimeout(() => this.kill(), CLOSING_TIME);
    await this.ended;
    clearTimeout(timer);
  }

  async #watch(): Promise<Ending> {
    let lastLine = '';
    this.#child.stderr!.setEncoding('utf8').on('data', (text: string) => {
      if (process.env.SE2NAV_DEBUG) process.stderr.write(text);
      lastLine = text.trim().split('\n').at(-1) || lastLine;
    });
    const ending = await new Promise<Ending>((resolve) => {
      this.#child.on('error', ({ message }) => resolve({ isOrderly: false, reason: message }));
      this.#child.on('close', (code, signal) =>
        resolve({ isOrderly: code === 0, reason: signal ? `killed by ${signal}` : lastLine }),
      );
    });
    this.#lifetime.abort();
    this.#socket.destroy();
    this.#onReady();
    for (const { reject } of this.#calls.values()) reject(new BridgeError('the bridge to ROS has ended'));
    return ending;
  }

  #send(header: Outgoing, payload: Uint8Array = new Uint8Array()): void {
    if (!this.#socket.writable) return;
    const text = Buffer.from(JSON.stringify(header));
    const lengths = Buffer.alloc(LENGTHS_BYTES);
    lengths.writeUInt32LE(text.length, 0);
    lengths.writeUInt32LE(payload.length, 4);
    this.#socket.write(Buffer.concat([lengths, text, payload]));
  }

  /** Chunks are joined only when a frame is whole, since a cloud comes in many. */
  #receive(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#received += chunk.length;
    while (this.#received >= this.#needed) {
      const bytes = this.#chunks.length > 1 ? Buffer.concat(this.#chunks) : this.#chunks[0];
      const textEnd = LENGTHS_BYTES + bytes.readUInt32LE(0);
      const end = textEnd + bytes.readUInt32LE(4);
      const isWhole = bytes.length >= end;
      this.#chunks = [isWhole ? bytes.subarray(end) : bytes];
      this.#received = this.#chunks[0].length;
      this.#needed = isWhole ? LENGTHS_BYTES : end;
      if (isWhole) this.#take(JSON.parse(bytes.toString('utf8', LENGTHS_BYTES, textEnd)), bytes.subarray(textEnd, end));
    }
  }

  #take(frame: Incoming, payload: Uint8Array): void {
    if (frame.op === 'ready') {
      this.#onReady(frame);
    } else if (frame.op === 'message') {
      this.#listeners.onMessage(frame.topic, payload);
    } else if (frame.op === 'request') {
      void this.#listeners
        .onRequest(frame.name, frame.fields)
        .then(({ payload, ...answer }) => this.#send({ op: 'answer', id: frame.id, ...answer }, payload));
    } else {
      const call = this.#calls.get(frame.id)!;
      this.#calls.delete(frame.id);
      if (frame.error === undefined) call.resolve(frame.value);
      else call.reject(new BridgeError(frame.error));
    }
  }
}
