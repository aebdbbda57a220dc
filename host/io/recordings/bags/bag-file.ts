// What the readers of MCAP, SQLite and ROS 1 bags share.
import { closeSync, fstatSync, readSync } from 'node:fs';
import type { Channel } from '../ros/decoder.ts';

export interface BagMessage {
  channel: Channel;
  /** When the recorder received it, in seconds. */
  logTime: number;
  /** Reads the message from its file, at any time until that is closed. */
  read(): Uint8Array;
}

/** The file ends inside a record, as when a recorder was killed. All before that is good. */
export class CutShort extends Error {}

/** No real chunk or message is larger, so a length past this is damage. */
const MAX_RECORD_BYTES = 2 ** 30;

export function checkLength(length: number): number {
  if (!(length >= 0 && length <= MAX_RECORD_BYTES)) throw new Error(`a record claims to have ${length} bytes`);
  return length;
}

/** A file that is read in pieces, so that it can be larger than memory. */
export class RandomAccessFile {
  readonly size: number;
  readonly #descriptor: number;

  constructor(descriptor: number) {
    this.#descriptor = descriptor;
    this.size = fstatSync(descriptor).size;
  }

  read(offset: number, length: number): Buffer {
    if (offset + length > this.size) throw new CutShort('it ends early');
    const bytes = Buffer.alloc(checkLength(length));
    if (readSync(this.#descriptor, bytes, 0, length, offset) < length) throw new CutShort('it ends early');
    return bytes;
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}

/** Keeps the few chunks that were unpacked last, for all the files of a recording. Messages in a row share a chunk. */
export class ChunkCache {
  static readonly #CAPACITY = 4;
  readonly #chunks = new Map<() => unknown, unknown>();

  /** The result of `unpack`, which is also the key. */
  get<T>(unpack: () => T): T {
    if (!this.#chunks.has(unpack)) this.#chunks.set(unpack, unpack());
    const [oldest] = this.#chunks.keys();
    if (this.#chunks.size > ChunkCache.#CAPACITY) this.#chunks.delete(oldest);
    return this.#chunks.get(unpack) as T;
  }
}
