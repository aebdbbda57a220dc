// The public header of a LAS file, and its variable-length records.
import { badScene, type ByteReader } from '../../binary.ts';
import { checkCount } from '../model.ts';

export interface LasHeader {
  minorVersion: number;
  pointFormat: number;
  isCompressed: boolean;
  points: number;
  pointsAt: number;
  recordBytes: number;
  /** A coordinate is its offset, plus its scale times the integer in the record. */
  scales: number[];
  offsets: number[];
  /** Whether the coordinate system in WKT counts, rather than the one in GeoTIFF keys. */
  prefersWkt: boolean;
  /** The records that describe the coordinate system, by their id. */
  projection: Map<number, Buffer>;
}

/** Byte offsets in the header. Those from `extendedRecordsAt` on exist since LAS 1.4. */
const AT = {
  globalEncoding: 6,
  minorVersion: 25,
  headerBytes: 94,
  pointsAt: 96,
  records: 100,
  pointFormat: 104,
  recordBytes: 105,
  legacyPoints: 107,
  scales: 131,
  offsets: 155,
  extendedRecordsAt: 235,
  extendedRecords: 243,
  points: 247,
};
const SHORTEST_HEADER = 227;
const HEADER_1_4 = 375;
const WKT_BIT = 0x10;
const COMPRESSION_BITS = 0xc0;
/** The shortest record of each point format. */
const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];

/** The head of a variable-length record, which is longer in the extended ones that follow the points. */
const RECORD = { userAt: 2, idAt: 18, lengthAt: 20, headBytes: 54, extendedHeadBytes: 60 };
const PROJECTION_USER = /^(LASF_Projection|liblas)\0/;

export function readLasHeader(reader: ByteReader): LasHeader {
  const bytes = reader.bytesAt(0, Math.min(Math.max(reader.size, SHORTEST_HEADER), HEADER_1_4), 'its header does');
  if (bytes.toString('latin1', 0, 4) !== 'LASF')
    throw badScene('it does not begin with LASF; check that it is a LAS file');
  const minorVersion = bytes[AT.minorVersion];
  const pointFormat = bytes[AT.pointFormat] & ~COMPRESSION_BITS;
  const recordBytes = bytes.readUInt16LE(AT.recordBytes);
  if (!(recordBytes >= RECORD_BYTES[pointFormat]))
    throw badScene(
      `its points have format ${pointFormat} and ${recordBytes} bytes, which LAS does not define; export it again`,
    );

  const pointsAt = bytes.readUInt32LE(AT.pointsAt);
  const isExtended = minorVersion >= 4 && bytes.length === HEADER_1_4 && pointsAt >= HEADER_1_4;
  const longCount = isExtended ? Number(bytes.readBigUInt64LE(AT.points)) : 0;
  const triple = (at: number) => [0, 1, 2].map((axis) => bytes.readDoubleLE(at + 8 * axis));

  const records = projectionRecords(
    reader,
    bytes.readUInt16LE(AT.headerBytes),
    bytes.readUInt32LE(AT.records),
    pointsAt,
  );
  if (isExtended) {
    const start = Number(bytes.readBigUInt64LE(AT.extendedRecordsAt));
    records.push(...projectionRecords(reader, start, bytes.readUInt32LE(AT.extendedRecords)));
  }
  return {
    minorVersion,
    pointFormat,
    isCompressed: (bytes[AT.pointFormat] & COMPRESSION_BITS) !== 0,
    points: checkCount(longCount || bytes.readUInt32LE(AT.legacyPoints), 'points'),
    pointsAt,
    recordBytes,
    scales: triple(AT.scales),
    offsets: triple(AT.offsets),
    prefersWkt: (bytes.readUInt16LE(AT.globalEncoding) & WKT_BIT) !== 0,
    projection: new Map(records),
  };
}

/** Ordinary records end where the points begin, whatever their count says. Extended ones have no such `end`. */
function projectionRecords(reader: ByteReader, start: number, count: number, end?: number): [number, Buffer][] {
  const what = 'its variable-length records do';
  const isExtended = end === undefined;
  const headBytes = isExtended ? RECORD.extendedHeadBytes : RECORD.headBytes;
  const found = new Map<number, Buffer>();
  for (let i = 0, at = start; i < count && (isExtended || at + headBytes <= end); i++) {
    const head = reader.bytesAt(at, headBytes, what);
    const length = isExtended ? Number(head.readBigUInt64LE(RECORD.lengthAt)) : head.readUInt16LE(RECORD.lengthAt);
    if (PROJECTION_USER.test(head.toString('latin1', RECORD.userAt, RECORD.idAt)))
      found.set(head.readUInt16LE(RECORD.idAt), reader.bytesAt(at + headBytes, length, what));
    at += headBytes + length;
  }
  return [...found];
}
