// rosbag2's own compression, of whole files or of single messages.
import { randomUUID } from 'node:crypto';
import { appendFileSync, closeSync, openSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decompress, Decompress, ZstdErrorCode } from 'fzstd';
import { NavMeshError } from '../../../base/errors.ts';
import { RandomAccessFile } from './bag-file.ts';

const MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
const PIECE_BYTES = 1 << 20;

export function isZstd(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, i) => bytes[i] === byte);
}

/** A message in CDR begins with a zero, so one that is compressed needs no metadata to tell it apart. */
export function unpackMessage(bytes: Uint8Array): Uint8Array {
  return isZstd(bytes) ? decompress(bytes) : bytes;
}

/** Unpacks into a temporary file that has no name, so that nothing is left behind however the process ends. */
export function unpackFile(packed: RandomAccessFile): RandomAccessFile {
  const path = join(tmpdir(), `se2nav-${randomUUID()}`);
  const descriptor = inTemporaryFolder(() => openSync(path, 'wx+', 0o600));
  unlinkSync(path);
  try {
    const stream = new Decompress((bytes) => inTemporaryFolder(() => appendFileSync(descriptor, bytes)));
    for (let offset = 0; offset < packed.size; offset += PIECE_BYTES)
      stream.push(packed.read(offset, Math.min(PIECE_BYTES, packed.size - offset)));
  } catch (error) {
    // Of a file that ends early, the reader of what is inside uses the part that is there.
    if ((error as { code?: unknown }).code !== ZstdErrorCode.UnexpectedEOF) {
      closeSync(descriptor);
      throw error;
    }
  }
  return new RandomAccessFile(descriptor);
}

function inTemporaryFolder<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new NavMeshError('file', `it cannot be unpacked in ${tmpdir()} (${code}); set TMPDIR to a folder with room`);
  }
}
