import { mkdir, open, rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { NavMeshError } from '../base/errors.ts';
import { draftOf, removeStaleDrafts } from '../io/atomic-write.ts';
import { withFile } from '../io/files.ts';
import { bodyTooLarge } from './errors.ts';

/** Spools a body to a file that lasts while `use` runs. Errors call it "the upload". */
export async function withUpload<T>(
  request: IncomingMessage,
  extension: string,
  maxBytes: number,
  use: (file: string) => Promise<T>,
): Promise<T> {
  if (Number(request.headers['content-length']) > maxBytes) throw bodyTooLarge(maxBytes);
  const folder = draftOf(uploadsPath());
  await withFile('the upload', () => mkdir(folder, { mode: 0o700 }));
  const file = join(folder, `upload.${extension}`);
  try {
    await withFile(file, () => spool(request, file, maxBytes));
    return await use(file);
  } catch (error) {
    throw error instanceof NavMeshError ? new NavMeshError(error.code, withoutPath(error.message, file)) : error;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Those of servers that were killed. */
export function removeOldUploads(): Promise<void> {
  return removeStaleDrafts(uploadsPath());
}

function uploadsPath(): string {
  return join(tmpdir(), 'se2nav-upload');
}

/** Clients are not told where the server keeps their uploads. */
export function withoutPath(message: string, file: string): string {
  return message.replaceAll(file, 'the upload');
}

async function spool(request: IncomingMessage, file: string, maxBytes: number): Promise<void> {
  const handle = await open(file, 'wx');
  try {
    let bytes = 0;
    // The connection must outlive a refusal, to carry it.
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      bytes += chunk.length;
      if (bytes > maxBytes) throw bodyTooLarge(maxBytes);
      await handle.appendFile(chunk);
    }
  } finally {
    request.resume();
    await handle.close();
  }
}
