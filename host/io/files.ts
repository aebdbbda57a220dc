// Reading files, with errors for people.
import { existsSync, readdirSync } from 'node:fs';
import { open, readFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf, NavMeshError } from '../base/errors.ts';
import { asOutOfMemory } from '../base/memory.ts';

const REMEDIES: Record<string, string> = {
  ENOENT: 'no such file or folder; check the path',
  EISDIR: 'this is a folder; name a file',
  ENOTDIR: 'a part of the path is not a folder; check the path',
  EACCES: 'permission denied; check who owns it',
  ERR_FS_FILE_TOO_LARGE: 'it is over 2 GiB, the limit for this kind of file; split it, or use OBJ',
  ERR_STRING_TOO_LONG: 'it is over 512 MiB, the limit for this kind of file; split it, or use OBJ',
  EROFS: 'the file system is read-only; save it elsewhere',
  EDQUOT: 'the disk quota is used up; free some space',
  EFBIG: 'it is larger than the file system or ulimit -f allows; save it elsewhere',
  ENOSPC: 'the disk is full; free some space',
};

/** Runs `action`, and names the file in any error from it that is ours or the system's. */
export async function withFile<T>(file: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    const known = error instanceof NavMeshError ? error : asOutOfMemory(error);
    if (known) throw new NavMeshError(known.code, `${file}: ${known.message}`, { cause: error });
    const { code, syscall, path } = error as NodeJS.ErrnoException;
    const other = code === 'ENOENT' && path && spelledAsOnDisk(path);
    if (other && other !== resolve(path))
      throw new NavMeshError(
        'file',
        `${file}: no such file, but ${other} differs only in case; rename it, or mend the name`,
        { cause: error },
      );
    if (!syscall && !Object.hasOwn(REMEDIES, code ?? '')) throw error;
    throw new NavMeshError('file', `${file}: ${REMEDIES[code!] ?? messageOf(error)}`, { cause: error });
  }
}

/** The full path that exists, if any, when upper and lower case are not told apart, as on Windows and macOS. */
export function spelledAsOnDisk(path: string): string | undefined {
  const full = resolve(path);
  if (existsSync(full)) return full;
  const folder = dirname(full) === full ? undefined : spelledAsOnDisk(dirname(full));
  try {
    const name = folder && readdirSync(folder).find((each) => each.toLowerCase() === basename(full).toLowerCase());
    return name ? join(folder, name) : undefined;
  } catch {
    return undefined;
  }
}

/** The first bytes of a file, or fewer if it is short. */
export async function readStart(file: string, length: number): Promise<Uint8Array> {
  const handle = await open(file);
  try {
    const { buffer, bytesRead } = await handle.read(new Uint8Array(length), 0, length, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}

/** A decoder for text that begins with these bytes: UTF-16 of either order, marked or not, or else UTF-8. */
export function decoderFor([first, second]: Uint8Array): TextDecoder {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return new TextDecoder('utf-16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return new TextDecoder('utf-16be');
  return new TextDecoder();
}

export async function readText(file: string): Promise<string> {
  const bytes = await readFile(file);
  return decoderFor(bytes).decode(bytes);
}
