// The wrapping that navmesh and map files share: a magic, a version, a checksum, JSON text and 32-bit words.
import { type ErrorCode, messageOf, NavMeshError } from './errors.ts';

export interface FileKind {
  /** Eight characters. */
  magic: string;
  version: number;
  /** For messages: what the file is called, and the command that makes one. */
  name: string;
  maker: string;
  damaged: ErrorCode;
  newer: ErrorCode;
}

// The 32-bit words of the fixed header, after the two that hold the magic.
const VERSION = 2;
const CHECKSUM = 3;
const TEXT_BYTES = 4;
const COUNT = 5;
const HEADER_WORDS = 6;

export function isKind({ magic }: FileKind, bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, magic.length)) === magic;
}

/** Writes the header, `value` as JSON, and the parts. Each is padded to a whole word. */
export function pack(kind: FileKind, value: unknown, count: number, parts: ArrayBufferView[]): Uint8Array {
  const text = new TextEncoder().encode(JSON.stringify(value));
  const header = Int32Array.of(kind.version, 0, text.length, count);
  const all = [new TextEncoder().encode(kind.magic), header, text, ...parts];
  const padded = (part: ArrayBufferView) => 4 * Math.ceil(part.byteLength / 4);
  const bytes = new Uint8Array(all.reduce((sum, part) => sum + padded(part), 0));
  let at = 0;
  for (const part of all) {
    bytes.set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength), at);
    at += padded(part);
  }
  new Int32Array(bytes.buffer)[CHECKSUM] = crc32(bytes.subarray(4 * TEXT_BYTES));
  return bytes;
}

/** Reads what `pack` wrote. `check` validates the parsed JSON, and whatever it throws is reported as damage. */
export function unpack<T, V>(
  kind: FileKind,
  source: Uint8Array,
  check: (value: V) => T,
): { value: T; version: number; count: number; words: Int32Array } {
  if (!isKind(kind, source))
    throw new NavMeshError(kind.damaged, `this is not a ${kind.name} file; make one with "${kind.maker}"`);
  const bytes = new Uint8Array(source); // A copy is aligned, and the caller cannot change it.
  const words = new Int32Array(bytes.buffer, 0, bytes.length >> 2);
  if (words.length < HEADER_WORDS) throw damaged(kind, 'it ends inside its header');
  if (words[VERSION] > kind.version) {
    const versions = `format version ${words[VERSION]}, and this program reads up to ${kind.version}`;
    throw new NavMeshError(kind.newer, `the ${kind.name} has ${versions}; update se2-navmesh`);
  }
  if (words[VERSION] < 1) throw damaged(kind, 'it has no format version');
  if (bytes.length % 4 || words[CHECKSUM] !== crc32(bytes.subarray(4 * TEXT_BYTES)))
    throw damaged(kind, 'its checksum does not match');

  const textEnd = 4 * HEADER_WORDS + (words[TEXT_BYTES] >>> 0);
  try {
    const value = check(JSON.parse(new TextDecoder().decode(bytes.subarray(4 * HEADER_WORDS, textEnd))));
    return { value, version: words[VERSION], count: words[COUNT], words: words.subarray(Math.ceil(textEnd / 4)) };
  } catch (error) {
    throw damaged(kind, `its settings cannot be read (${messageOf(error)})`);
  }
}

export function damaged(kind: FileKind, reason: string): NavMeshError {
  return new NavMeshError(kind.damaged, `the ${kind.name} is damaged: ${reason}; copy or build it again`);
}

/** The checksum of zip and PNG, of whole words, with a table for each of their bytes. Browsers have none built in. */
function crc32(bytes: Uint8Array): number {
  const table = new Int32Array(4 * 256);
  for (let byte = 0; byte < 256; byte++) {
    let value = byte;
    for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
    table[byte] = value;
  }
  for (let i = 256; i < table.length; i++) table[i] = table[table[i - 256] & 0xff] ^ (table[i - 256] >>> 8);

  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >>> 2);
  let crc = -1;
  for (let i = 0; i < words.length; i++) {
    const word = crc ^ words[i];
    crc = table[768 + (word & 0xff)] ^ table[512 + ((word >>> 8) & 0xff)];
    crc ^= table[256 + ((word >>> 16) & 0xff)] ^ table[word >>> 24];
  }
  return ~crc;
}

/** Reads a file's words from front to back. */
export class WordReader {
  readonly #kind: FileKind;
  readonly #words: Int32Array;
  #at = 0;

  constructor(kind: FileKind, words: Int32Array) {
    this.#kind = kind;
    this.#words = words;
  }

  next(): number {
    if (this.#at === this.#words.length) throw this.#wrongLength();
    return this.#words[this.#at++];
  }

  /** The next words, which keep all the others alive. */
  view(length: number): Int32Array {
    const first = this.#at;
    this.#at += length;
    if (!(Number.isInteger(length) && length >= 0 && this.#at <= this.#words.length)) throw this.#wrongLength();
    return this.#words.subarray(first, this.#at);
  }

  /** A copy of them. */
  take(length: number): Int32Array<ArrayBuffer> {
    return this.view(length).slice();
  }

  checkEnd(): void {
    if (this.#at !== this.#words.length) throw this.#wrongLength();
  }

  damaged(problem: string): Error {
    return damaged(this.#kind, problem);
  }

  #wrongLength(): Error {
    return this.damaged('its length does not match its contents');
  }
}
