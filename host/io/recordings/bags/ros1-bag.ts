// ROS 1's bag format 2.0, read front to back so that it needs no index.
//
// A record is a header of name=value fields and then its data, each after its length. A chunk's data is more records.
import type { DecompressHandlers } from '@mcap/core';
import type { Channel } from '../ros/decoder.ts';
import { type BagMessage, checkLength, type ChunkCache, CutShort, type RandomAccessFile } from './bag-file.ts';

/** The file, or a chunk that has been unpacked. */
type Bytes = Pick<RandomAccessFile, 'size' | 'read'>;

interface BagRecord {
  op: number;
  field(name: string): Buffer;
  /** Of its data. */
  offset: number;
  length: number;
}

const MAGIC_BYTES = '#ROSBAG V2.0\n'.length;
const OP = { message: 2, chunk: 5, connection: 7 };

export function* readRos1Bag(
  file: RandomAccessFile,
  decompressHandlers: DecompressHandlers,
  cache: ChunkCache,
): Generator<BagMessage> {
  const channels = new Map<number, Channel>();

  function* messagesIn(bytes: Bytes, start: number): Generator<BagMessage> {
    for (const record of recordsIn(bytes, start)) {
      if (record.op === OP.message) {
        yield messageOf(record, bytes, channels);
      } else if (record.op === OP.connection) {
        const id = record.field('conn').readUInt32LE();
        if (!channels.has(id)) channels.set(id, channelOf(record, bytes));
      } else if (isPackedChunk(record) && bytes === file) {
        yield* messagesIn(unpacked(record, file, decompressHandlers, cache), 0);
      }
    }
  }

  // The index at the end repeats the connections. Its position is 0 until the recorder closes the bag.
  const indexPosition = Number(recordAt(file, MAGIC_BYTES).field('index_pos').readBigUInt64LE());
  if (indexPosition) {
    try {
      yield* messagesIn(file, indexPosition);
    } catch (error) {
      if (!(error instanceof CutShort)) throw error;
    }
  }
  yield* messagesIn(file, MAGIC_BYTES);
  if (!indexPosition || indexPosition > file.size) throw new CutShort('it has no index');
}

/** The records of a chunk that is not compressed come as if they stood in its place. */
function* recordsIn(bytes: Bytes, start: number): Generator<BagRecord> {
  let position = start;
  while (position < bytes.size) {
    const record = recordAt(bytes, position);
    const isPlainChunk = record.op === OP.chunk && !isPackedChunk(record);
    position = isPlainChunk ? record.offset : record.offset + record.length;
    if (position > bytes.size) throw new CutShort('it ends inside a record');
    yield record;
  }
}

function recordAt(bytes: Bytes, position: number): BagRecord {
  const headerLength = bytes.read(position, 4).readUInt32LE();
  if (!headerLength) throw new CutShort('it ends in zeros');
  const header = bytes.read(position + 4, headerLength + 4);
  const field = fieldsOf(header.subarray(0, headerLength));
  return { op: field('op')[0], field, offset: position + headerLength + 8, length: header.readUInt32LE(headerLength) };
}

function fieldsOf(header: Buffer): (name: string) => Buffer {
  const fields = new Map<string, Buffer>();
  for (let at = 0; at < header.length;) {
    const end = at + 4 + header.readUInt32LE(at);
    const field = header.subarray(at + 4, end);
    const equals = field.indexOf('=');
    if (equals < 0) throw new Error('a header is malformed');
    fields.set(field.toString('latin1', 0, equals), field.subarray(equals + 1));
    at = end;
  }
  return (name) => {
    if (!fields.has(name)) throw new Error(`a record has no ${name}`);
    return fields.get(name)!;
  };
}

function isPackedChunk({ op, field }: BagRecord): boolean {
  return op === OP.chunk && field('compression').toString() !== 'none';
}

function unpacked(chunk: BagRecord, file: Bytes, handlers: DecompressHandlers, cache: ChunkCache): Bytes {
  const compression = chunk.field('compression').toString();
  const size = checkLength(chunk.field('size').readUInt32LE());
  if (!Object.hasOwn(handlers, compression)) throw new Error('a chunk has an unknown compression');
  // A chunk's lengths are filled in when it is finished.
  if (!chunk.length) throw new CutShort('its last chunk is unfinished');
  const unpack = () => handlers[compression](file.read(chunk.offset, chunk.length), BigInt(size));
  const read = (offset: number, length: number) => {
    if (offset + length > size) throw new Error('a record overruns its chunk');
    return Buffer.from(cache.get(unpack).subarray(offset, offset + length));
  };
  return { size, read };
}

function channelOf({ field, offset, length }: BagRecord, bytes: Bytes): Channel {
  const connection = fieldsOf(bytes.read(offset, length));
  return {
    topic: field('topic').toString(),
    type: connection('type').toString(),
    encoding: 'ros1',
    definition: connection('message_definition').toString(),
  };
}

function messageOf({ field, offset, length }: BagRecord, bytes: Bytes, channels: Map<number, Channel>): BagMessage {
  const channel = channels.get(field('conn').readUInt32LE());
  if (!channel) throw new Error('a message belongs to no connection');
  const time = field('time');
  return {
    channel,
    logTime: time.readUInt32LE(0) + time.readUInt32LE(4) / 1e9,
    read: () => bytes.read(offset, length),
  };
}
