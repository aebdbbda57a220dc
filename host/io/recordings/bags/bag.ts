import { existsSync, openSync } from 'node:fs';
import { loadDecompressHandlers } from '@mcap/support';
import { messageOf, NavMeshError, type Warn } from '../../../base/errors.ts';
import { withFile } from '../../files.ts';
import { badFrame } from '../source.ts';
import { type BagMessage, ChunkCache, CutShort, RandomAccessFile } from './bag-file.ts';
import { readDb3 } from './db3.ts';
import { readMcap } from './mcap.ts';
import { readRos1Bag } from './ros1-bag.ts';
import { Database } from './sqlite.ts';
import { isZstd, unpackFile, unpackMessage } from './zstd.ts';

const MAGIC_BYTES = 16;
const REPAIRS = { mcap: 'mcap recover', ros1: 'rosbag reindex', sqlite: 'sqlite3 FILE .recover' };

/** The files of one ROS recording, in any of the formats. They stay open, so that messages can be read in any order. */
export class Bag {
  readonly #files: RandomAccessFile[] = [];
  readonly #cache = new ChunkCache();

  /** Visits every message of one file, in the order in which they were written. */
  scan(path: string, visit: (message: BagMessage) => void, warn: Warn): Promise<void> {
    return withFile(path, async () => {
      const stored = this.#open(path);
      let remedy = 'copy it again';
      try {
        const file = isZstd(startOf(stored)) ? this.#keep(unpackFile(stored)) : stored;
        const format = formatOf(file);
        remedy = `try "${REPAIRS[format]}"`;
        for (const message of await this.#messagesIn(file, format, path)) visit(unpacking(message));
      } catch (error) {
        if (error instanceof NavMeshError) throw error;
        if (!(error instanceof CutShort)) throw badFrame(`the recording is damaged (${messageOf(error)}); ${remedy}`);
        warn(`${path} is cut short; using what it has`);
      }
    });
  }

  close(): void {
    for (const file of this.#files.splice(0)) file.close();
  }

  async #messagesIn(file: RandomAccessFile, format: keyof typeof REPAIRS, path: string): Promise<Iterable<BagMessage>> {
    if (format === 'sqlite') {
      const log = existsSync(`${path}-wal`) ? this.#open(`${path}-wal`) : undefined;
      return readDb3(new Database(file, log));
    }
    const read = format === 'mcap' ? readMcap : readRos1Bag;
    return read(file, await loadDecompressHandlers(), this.#cache);
  }

  #open(path: string): RandomAccessFile {
    return this.#keep(new RandomAccessFile(openSync(path, 'r')));
  }

  #keep(file: RandomAccessFile): RandomAccessFile {
    this.#files.push(file);
    return file;
  }
}

function startOf(file: RandomAccessFile): Buffer {
  return file.read(0, Math.min(MAGIC_BYTES, file.size));
}

function formatOf(file: RandomAccessFile): keyof typeof REPAIRS {
  if (!file.size) throw new CutShort('it is empty');
  const magic = startOf(file).toString('latin1');
  if (magic.startsWith('\x89MCAP')) return 'mcap';
  if (magic.startsWith('#ROSBAG V2')) return 'ros1';
  if (magic.startsWith('SQLite format 3')) return 'sqlite';
  throw badFrame('this is not MCAP, a .db3 or a ROS 1 bag; name one of those, or a folder of frames');
}

function unpacking(message: BagMessage): BagMessage {
  return message.channel.encoding === 'cdr' ? { ...message, read: () => unpackMessage(message.read()) } : message;
}
