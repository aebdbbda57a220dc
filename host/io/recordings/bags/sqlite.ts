// Reads the rows of a SQLite database a page at a time, as https://www.sqlite.org/fileformat2.html describes it.
// SQLite's WebAssembly builds for Node 20 want the whole file in memory, or write beside it.
import { checkLength, type RandomAccessFile } from './bag-file.ts';
import { committedPages } from './sqlite-wal.ts';

type Value = number | string | Buffer | null;

export interface Row {
  /** The row's INTEGER PRIMARY KEY, whose own column holds null. */
  id: number;
  /** Reads no more of the row than it must, so a large blob costs nothing until it is asked for. */
  column(index: number): Value;
}

const FILE_HEADER_BYTES = 100;
const INTERIOR_PAGE = 5;
const LEAF_PAGE = 13;
const MAX_VARINT_BYTES = 9;
/** The sizes of the serial types below 12: null, integers of six sizes, a float, the constants 0 and 1, two unused. */
const FIXED_SIZES = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0];

export class Database {
  readonly #file: RandomAccessFile;
  readonly #log?: RandomAccessFile;
  readonly #loggedPages: Map<number, number>;
  readonly #pageSize: number;
  /** A page's size without the bytes that are reserved at its end. */
  readonly #usableSize: number;

  /** `log` is the write-ahead log, which holds the newest pages if the writer was killed. */
  constructor(file: RandomAccessFile, log?: RandomAccessFile) {
    const header = file.read(0, FILE_HEADER_BYTES);
    const pageSize = header.readUInt16BE(16);
    this.#file = file;
    this.#log = log;
    this.#pageSize = pageSize === 1 ? 65536 : pageSize;
    this.#usableSize = this.#pageSize - header[20];
    if (this.#usableSize < 480) throw new Error('its page size is not valid');
    this.#loggedPages = log ? committedPages(log, this.#pageSize) : new Map();
  }

  /** In order of their ids. Undefined if there is no such table. */
  table(name: string): Generator<Row> | undefined {
    // The table on page 1 lists the others, by type, name, table name and root page.
    for (const entry of this.#rowsUnder(1, new Set())) {
      if (entry.column(0) === 'table' && entry.column(1) === name)
        return this.#rowsUnder(Number(entry.column(3)), new Set());
    }
    return undefined;
  }

  *#rowsUnder(pageNumber: number, visited: Set<number>): Generator<Row> {
    if (visited.has(pageNumber)) throw new Error('its pages form a loop');
    visited.add(pageNumber);
    const page = this.#page(pageNumber);
    const start = pageNumber === 1 ? FILE_HEADER_BYTES : 0;
    const isLeaf = page[start] === LEAF_PAGE;
    if (!isLeaf && page[start] !== INTERIOR_PAGE) throw new Error(`page ${pageNumber} is no part of a table`);

    const cellCount = page.readUInt16BE(start + 3);
    const cellPointers = start + (isLeaf ? 8 : 12);
    for (let i = 0; i < cellCount; i++) {
      const cell = page.readUInt16BE(cellPointers + 2 * i);
      if (isLeaf) yield this.#rowAt(page, cell);
      else yield* this.#rowsUnder(page.readUInt32BE(cell), visited);
    }
    if (!isLeaf) yield* this.#rowsUnder(page.readUInt32BE(start + 8), visited);
  }

  #rowAt(page: Buffer, cell: number): Row {
    const size = varintAt(page, cell);
    const id = varintAt(page, size.end);
    if (size.value > this.#file.size + (this.#log?.size ?? 0)) throw new Error('a row is larger than the file');
    const readStart = (length: number) => this.#payload(page, id.end, size.value, Math.min(length, size.value));
    return { id: id.value, column: (index) => columnOf(readStart, index) };
  }

  /** The first `length` of a row's `size` bytes. What its own page cannot hold is in a chain of overflow pages. */
  #payload(page: Buffer, start: number, size: number, length: number): Buffer {
    const localSize = this.#localSize(size);
    if (length <= localSize) return page.subarray(start, start + length);
    const payload = Buffer.alloc(checkLength(length));
    page.copy(payload, 0, start, start + localSize);
    let next = page.readUInt32BE(start + localSize);
    for (let filled = localSize; filled < length;) {
      const overflow = this.#page(next);
      filled += overflow.copy(payload, filled, 4, this.#usableSize);
      next = overflow.readUInt32BE(0);
    }
    return payload;
  }

  /** How much of a row stays on its leaf page. The format fixes these numbers. */
  #localSize(size: number): number {
    const most = this.#usableSize - 35;
    if (size <= most) return size;
    const least = Math.floor(((this.#usableSize - 12) * 32) / 255) - 23;
    const withFullOverflowPages = least + ((size - least) % (this.#usableSize - 4));
    return withFullOverflowPages <= most ? withFullOverflowPages : least;
  }

  #page(number: number): Buffer {
    if (!(number >= 1)) throw new Error('a page is missing');
    const logged = this.#loggedPages.get(number);
    if (logged !== undefined) return this.#log!.read(logged, this.#pageSize);
    return this.#file.read((number - 1) * this.#pageSize, this.#pageSize);
  }
}

/** A row is the length of its header, a serial type for each column, and then the values. */
function columnOf(readStart: (length: number) => Buffer, index: number): Value {
  const headerSize = varintAt(readStart(MAX_VARINT_BYTES), 0);
  const header = readStart(headerSize.value);
  let type = varintAt(header, headerSize.end);
  let offset = headerSize.value;
  for (let column = 0; column < index; column++) {
    offset += sizeOf(type.value);
    type = varintAt(header, type.end);
  }
  return valueOf(type.value, readStart(offset + sizeOf(type.value)).subarray(offset));
}

function sizeOf(serialType: number): number {
  return FIXED_SIZES[serialType] ?? Math.floor((serialType - 12) / 2);
}

function valueOf(serialType: number, bytes: Buffer): Value {
  if (serialType >= 12) return serialType % 2 ? bytes.toString() : bytes;
  if (serialType === 0) return null;
  if (serialType <= 5) return bytes.readIntBE(0, sizeOf(serialType));
  if (serialType === 6) return Number(bytes.readBigInt64BE());
  return serialType === 7 ? bytes.readDoubleBE() : serialType - 8;
}

/** Seven bits a byte, the highest first, while the top bit is set. A ninth byte gives all eight. */
function varintAt(bytes: Buffer, start: number): { value: number; end: number } {
  let value = 0;
  for (let at = start; ; at++) {
    const byte = bytes.readUInt8(at);
    if (at - start === MAX_VARINT_BYTES - 1) return { value: value * 256 + byte, end: at + 1 };
    value = value * 128 + (byte & 0x7f);
    if (byte < 0x80) return { value, end: at + 1 };
  }
}
