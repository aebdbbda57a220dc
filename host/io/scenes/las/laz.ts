// LAZ, through the WebAssembly build of laz-perf.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { NavMeshError } from '../../../base/errors.ts';
import { badScene, type ByteReader } from '../../binary.ts';
import type { LasHeader } from './header.ts';

/** The part of laz-perf that is used. Its own types need Emscripten's. */
interface LazPerf {
  HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  LASZip: new () => {
    open(file: number, bytes: number): void;
    getPoint(record: number): void;
  };
}

const WAVEFORM_FORMATS = [4, 5, 9, 10];
/** The decoder holds the compressed file in its 2 GiB of memory. */
const MAX_BYTES = 2e9;
const UNPACK = 'unpack it with LASzip: laszip -i FILE.laz -o FILE.las';

export async function decompressPoints(
  reader: ByteReader,
  { points, pointFormat, recordBytes }: LasHeader,
  visit: (view: DataView, at: number) => void,
): Promise<void> {
  if (WAVEFORM_FORMATS.includes(pointFormat))
    throw badScene(`its points have waveforms (format ${pointFormat}), which are read only from LAS; ${UNPACK}`);
  if (reader.size > MAX_BYTES) throw new NavMeshError('too-large', `it is over 2 GB, the limit for LAZ; ${UNPACK}`);
  if (!points) return;

  const decoder = await createDecoder();
  const file = decoder._malloc(reader.size);
  const record = decoder._malloc(recordBytes);
  reader.copyTo(decoder.HEAPU8.subarray(file, file + reader.size), 0);
  try {
    const laz = new decoder.LASZip();
    laz.open(file, reader.size);
    let heap = decoder.HEAPU8;
    let view = new DataView(heap.buffer);
    for (let point = 0; point < points; point++) {
      laz.getPoint(record);
      // Memory that grows leaves its old views empty.
      if (heap !== decoder.HEAPU8) {
        heap = decoder.HEAPU8;
        view = new DataView(heap.buffer);
      }
      visit(view, record);
    }
  } catch (error) {
    if (error instanceof NavMeshError) throw error;
    throw badScene(`its compressed points are cut short, damaged or of an early kind; copy it again, or ${UNPACK}`);
  }
}

/** Each file gets a decoder of its own, since WebAssembly memory is only given back with its instance. */
async function createDecoder(): Promise<LazPerf> {
  const require = createRequire(import.meta.url);
  const { createLazPerf } = require('laz-perf');
  const wasmBinary = await readFile(require.resolve('laz-perf/lib/node/laz-perf.wasm'));

  // The library adds handlers to the process, which would change how our caller's errors end, and keep it in memory.
  const emitter: NodeJS.EventEmitter = process;
  const events = ['uncaughtException', 'unhandledRejection'];
  const before = new Set(events.flatMap((event) => emitter.listeners(event)));
  const decoder = createLazPerf({ wasmBinary, printErr: () => {} });
  for (const event of events) {
    const added = emitter.listeners(event).filter((listener) => !before.has(listener));
    for (const listener of added) emitter.off(event, listener as () => void);
  }
  return decoder;
}
