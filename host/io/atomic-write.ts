// Saving a file so that a reader sees the old one or the new one, never a part, even if the machine loses power.
import { open, readdir, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { withFile } from './files.ts';

/** What follows the file's name in that of a draft: the writer's process id, then a random part that older ones lack. */
const DRAFT_SUFFIX = /^\.(?:(\d+)-)?[\da-f]{8}\.tmp$/;
/** Process ids are used again, so a draft that has not changed for this many milliseconds is stale whoever has its id. */
const STALE_AFTER = 3_600_000;

export function writeAtomically(file: string, contents: Uint8Array | string): Promise<void> {
  return withFile(file, async () => {
    await removeStaleDrafts(file);
    const draft = draftOf(file);
    const handle = await open(draft, 'wx');
    try {
      await handle.writeFile(contents);
      await handle.sync();
      await handle.close();
      await rename(draft, file);
    } catch (error) {
      await handle.close().catch(() => {});
      await rm(draft, { force: true });
      throw error;
    }
  });
}

export function draftOf(file: string): string {
  return `${file}.${process.pid}-${crypto.randomUUID().slice(0, 8)}.tmp`;
}

/** A writer that was killed leaves its draft behind. Failing to remove one is no reason not to save. */
export async function removeStaleDrafts(file: string): Promise<void> {
  const own = basename(file);
  const names = await readdir(dirname(file)).catch(() => []);
  await Promise.allSettled(
    names.map(async (name) => {
      const suffix = name.startsWith(own) && DRAFT_SUFFIX.exec(name.slice(own.length));
      if (!suffix) return;
      const draft = join(dirname(file), name);
      const { mtimeMs } = await stat(draft);
      const pid = Number(suffix[1]);
      // In a container, each run has the same id.
      const oldest = pid === process.pid ? Math.min(1000 * process.uptime(), STALE_AFTER) : STALE_AFTER;
      if (!isRunning(pid) || Date.now() - mtimeMs > oldest) await rm(draft, { recursive: true });
    }),
  );
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process is there.
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
