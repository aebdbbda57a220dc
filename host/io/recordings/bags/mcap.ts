// MCAP, read front to back so that it needs no index. The library parses the records; this keeps their places.
import { type DecompressHandlers, McapStreamReader, Opcode, type TypedMcapRecord } from '@mcap/core';
import type { Channel } from '../ros/decoder.ts';
import { type BagMessage, checkLength, type ChunkCache, CutShort, type RandomAccessFile } from './bag-file.ts';

const MAGIC_BYTES = 8;
/** A record begins with its opcode in one byte and its length in eight. */
const PREFIX_BYTES = 9;
/** Where a chunk gives its unpacked size, after its prefix and two times. */
const UNPACKED_SIZE_OFFSET = PREFIX_BYTES + 16;
const WANTED: number[] = [Opcode.SCHEMA, Opcode.CHANNEL, Opcode.MESSAGE, Opcode.CHUNK];

export function* readMcap(
  file: RandomAccessFile,
  decompressHandlers: DecompressHandlers,
  cache: ChunkCache,
): Generator<BagMessage> {
  const reader = new McapStreamReader({ decompressHandlers, noMagicPrefix: true });
  const schemas = new Map<number, Pick<Channel, 'type' | 'definition'>>();
  const channels = new Map<number, Channel>();

  for (const { offset, length } of dataRecords(file)) {
    const unpack = () => parse(reader, file.read(offset, length));
    for (const [index, record] of cache.get(unpack).entries()) {
      if (record.type === 'Schema') {
        const definition = /^ros[12]msg$/.test(record.encoding) ? new TextDecoder().decode(record.data) : undefined;
        schemas.set(record.id, { type: record.name, definition });
      } else if (record.type === 'Channel') {
        const { topic, messageEncoding: encoding, schemaId } = record;
        if (!channels.has(record.id)) channels.set(record.id, { topic, encoding, type: '', ...schemas.get(schemaId) });
      } else if (record.type === 'Message') {
        const channel = channels.get(record.channelId)!;
        yield { channel, logTime: Number(record.logTime) / 1e9, read: messageReader(cache, unpack, index) };
      }
    }
  }
}

/** Apart from the loop above, so that the function which is kept does not hold on to the record's bytes. */
function messageReader(cache: ChunkCache, unpack: () => TypedMcapRecord[], index: number): () => Uint8Array {
  return () => (cache.get(unpack)[index] as { data: Uint8Array }).data;
}

function* dataRecords(file: RandomAccessFile): Generator<{ offset: number; length: number }> {
  let offset = MAGIC_BYTES;
  for (;;) {
    const prefix = file.read(offset, PREFIX_BYTES);
    const opcode = prefix[0];
    const length = PREFIX_BYTES + Number(prefix.readBigUInt64LE(1));
    if (opcode === Opcode.DATA_END || opcode === Opcode.FOOTER) return;
    // After a loss of power, a file can end in zeros.
    if (opcode === 0) throw new CutShort('it ends in zeros');
    if (WANTED.includes(opcode)) yield { offset, length };
    offset += length;
  }
}

/** One record, or all those of a chunk. */
function parse(reader: McapStreamReader, bytes: Buffer): TypedMcapRecord[] {
  if (bytes[0] === Opcode.CHUNK) checkLength(Number(bytes.readBigUInt64LE(UNPACKED_SIZE_OFFSET)));
  reader.append(bytes);
  const records = [];
  for (let record = reader.nextRecord(); record; record = reader.nextRecord()) records.push(record);
  return records;
}
