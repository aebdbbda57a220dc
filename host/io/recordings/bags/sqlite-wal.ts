// SQLite's write-ahead log: a header, and then frames that each hold a new copy of one page.
import type { RandomAccessFile } from './bag-file.ts';

type Checksum = [number, number];

const HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 24;
/** With its lowest bit set, this means that checksums read big-endian words. */
const MAGIC = 0x377f0682;

/** Where in the log the newest copy of each page is. Frames count up to the last commit whose checksum holds. */
export function committedPages(log: RandomAccessFile, pageSize: number): Map<number, number> {
  const committed = new Map<number, number>();
  if (log.size < HEADER_BYTES) return committed;
  const header = log.read(0, HEADER_BYTES);
  const magic = header.readUInt32BE(0);
  if ((magic & ~1) !== MAGIC || header.readUInt32BE(8) !== pageSize) return committed;

  const isLittleEndian = magic === MAGIC;
  const salt = header.subarray(16, 24);
  const frameSize = FRAME_HEADER_BYTES + pageSize;
  const pending = new Map<number, number>();
  let checksum = extend([0, 0], header.subarray(0, 24), isLittleEndian);

  for (let offset = HEADER_BYTES; offset + frameSize <= log.size; offset += frameSize) {
    const frame = log.read(offset, frameSize);
    checksum = extend(checksum, frame.subarray(0, 8), isLittleEndian);
    checksum = extend(checksum, frame.subarray(FRAME_HEADER_BYTES), isLittleEndian);
    const isIntact = checksum[0] === frame.readUInt32BE(16) && checksum[1] === frame.readUInt32BE(20);
    if (!isIntact || !salt.equals(frame.subarray(8, 16))) break;

    pending.set(frame.readUInt32BE(0), offset + FRAME_HEADER_BYTES);
    const isCommit = frame.readUInt32BE(4) !== 0;
    if (!isCommit) continue;
    for (const [page, position] of pending) committed.set(page, position);
    pending.clear();
  }
  return committed;
}

function extend([first, second]: Checksum, bytes: Buffer, isLittleEndian: boolean): Checksum {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length; at += 8) {
    first = (first + words.getUint32(at, isLittleEndian) + second) >>> 0;
    second = (second + words.getUint32(at + 4, isLittleEndian) + first) >>> 0;
  }
  return [first, second];
}
