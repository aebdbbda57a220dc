// What the readers of files with a text header and a body of numbers share.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { NavMeshError } from '../base/errors.ts';
import { decoderFor, readStart } from './files.ts';

/** Reads one number of a fixed type. */
export interface NumberType {
  size: number;
  read(view: DataView, at: number, isLittleEndian: boolean): number;
}

/** By kind and size in bytes. */
export const NUMBER_TYPES: Readonly<Record<string, NumberType | undefined>> = {
  I1: { size: 1, read: (view, at) => view.getInt8(at) },
  U1: { size: 1, read: (view, at) => view.getUint8(at) },
  I2: { size: 2, read: (view, at, little) => view.getInt16(at, little) },
  U2: { size: 2, read: (view, at, little) => view.getUint16(at, little) },
  I4: { size: 4, read: (view, at, little) => view.getInt32(at, little) },
  U4: { size: 4, read: (view, at, little) => view.getUint32(at, little) },
  I8: { size: 8, read: (view, at, little) => Number(view.getBigInt64(at, little)) },
  U8: { size: 8, read: (view, at, little) => Number(view.getBigUint64(at, little)) },
  F4: { size: 4, read: (view, at, little) => view.getFloat32(at, little) },
  F8: { size: 8, read: (view, at, little) => view.getFloat64(at, little) },
};

const MAX_HEADER = 1 << 16;
const WINDOW_BYTES = 1 << 20;

export interface Header {
  /** The words of each line. */
  lines: string[][];
  /** Where a binary body begins. */
  bytes: number;
}

/** Reads up to the end of the line that begins with `lastWord`. */
export async function readHeader(file: string, lastWord: string, format: string): Promise<Header> {
  const start = await readStart(file, MAX_HEADER);
  const lastLine = new RegExp(`^[ \\t]*${lastWord}\\b[^\\r\\n]*(\\r\\n|\\r|\\n|$)`, 'm');
  const lengthIn = (text: string) => {
    const match = lastLine.exec(text);
    return match ? match.index + match[0].length : 0;
  };
  const text = decoderFor(start).decode(start);
  const header = text.slice(0, lengthIn(text)).trimEnd();
  if (!header) throw badScene(`its header has no ${lastWord} line; check that it is a whole ${format} file`);
  return {
    lines: header.split(/\r\n|\r|\n/).map((line) => line.trim().split(/\s+/)),
    // Latin-1 has one character for each byte.
    bytes: lengthIn(Buffer.from(start).toString('latin1')),
  };
}

/** Reads a binary file of any size through a small window. */
export class ByteReader {
  /** Of the whole file, in bytes. */
  readonly size: number;
  /** The place in the file of the next byte to take. */
  position = 0;
  /** The window, which `take` moves. */
  readonly view: DataView;
  readonly #descriptor: number;
  #windowStart = 0;
  #windowEnd = 0;

  /** The file is open while `use` runs. */
  static async open<T>(file: string, use: (reader: ByteReader) => T | Promise<T>): Promise<T> {
    const descriptor = openSync(file, 'r');
    try {
      return await use(new ByteReader(descriptor));
    } finally {
      closeSync(descriptor);
    }
  }

  private constructor(descriptor: number) {
    this.#descriptor = descriptor;
    this.size = fstatSync(descriptor).size;
    this.view = new DataView(new ArrayBuffer(Math.min(this.size, WINDOW_BYTES)));
  }

  get remaining(): number {
    return this.size - this.position;
  }

  /** Moves past the next record, and returns where it begins in `view`. */
  take(length: number): number {
    const start = this.position;
    if (start < this.#windowStart || start + length > this.#windowEnd) {
      if (length > WINDOW_BYTES) throw badScene(`its header describes records of ${length} bytes; export it again`);
      if (length > this.remaining) throw cutShort('its last record does');
      this.#windowStart = start;
      this.#windowEnd = start + Math.min(this.remaining, WINDOW_BYTES);
      this.copyTo(new Uint8Array(this.view.buffer, 0, this.#windowEnd - start), start);
    }
    this.position += length;
    return start - this.#windowStart;
  }

  /** A copy of a part of the file, which `what` names in the error if the file ends too soon. */
  bytesAt(start: number, length: number, what: string): Buffer {
    if (start + length > this.size) throw cutShort(what);
    const bytes = Buffer.alloc(length);
    this.copyTo(bytes, start);
    return bytes;
  }

  copyTo(target: Uint8Array, start: number): void {
    for (let filled = 0; filled < target.length;) {
      const length = Math.min(target.length - filled, WINDOW_BYTES);
      const read = readSync(this.#descriptor, target, filled, length, start + filled);
      if (!read) throw cutShort('the size that it had when it was opened');
      filled += read;
    }
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function badScene(message: string): NavMeshError {
  return new NavMeshError('bad-scene', message);
}

export function cutShort(what: string): NavMeshError {
  return badScene(`it ends before ${what}; copy or export it again`);
}
