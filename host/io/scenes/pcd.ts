import { stat } from 'node:fs/promises';
import { show } from '../../base/validate.ts';
import {
  badScene,
  ByteReader,
  cutShort,
  type Header,
  NUMBER_TYPES,
  type NumberType,
  readHeader,
  viewOf,
} from '../binary.ts';
import { CloudBuilder, labelFieldAmong } from './cloud-builder.ts';
import { checkCount, type FileModel, type ReadOptions } from './model.ts';
import { TextScanner } from './text-scanner.ts';

/** Where a value lies among the fields of a point. */
interface Field {
  type: NumberType;
  /** Values before it, in a line of text. */
  column: number;
  /** Bytes before it, in a binary record. */
  offset: number;
  bytes: number;
}

interface Layout {
  points: number;
  recordBytes: number;
  xyz: Field[];
  label?: Field;
  /** Four bytes that hold 0xRRGGBB, even if their type is a float. */
  colour?: Field;
  /** The other fields that were asked for. Reading fills their values. */
  others: (Field & { name: string; values: number[] })[];
}

/** LZF turns 3 bytes into 264 at most. */
const MAX_EXPANSION = 88;
/** "0 0 0" and a line's end. */
const SHORTEST_LINE = 6;
const IDENTITY = [0, 0, 0, 1, 0, 0, 0];

/** Reads the points of a Point Cloud Library file, in any of its three encodings. */
export async function readPcd(file: string, options: ReadOptions): Promise<FileModel> {
  const header = await readHeader(file, 'DATA', 'PCD');
  const layout = layoutOf(header, options);
  const cloud = await readPoints(file, header, layout);
  const fields = options.fields && Object.fromEntries(layout.others.map(({ name, values }) => [name, values]));
  return { ...cloud, fields, up: 'z', viewpoint: await viewpointOf(header) };
}

function entry({ lines }: Header, key: string): string[] | undefined {
  return lines.find(([word]) => word === key)?.slice(1);
}

function layoutOf(header: Header, { colours: wantsColours, fields: wanted = [] }: ReadOptions): Layout {
  const names = entry(header, 'FIELDS') ?? entry(header, 'COLUMNS') ?? [];
  const fields = new Map<string, Field>();
  let column = 0;
  let offset = 0;
  for (const [i, name] of names.entries()) {
    const count = checkCount(Number(entry(header, 'COUNT')?.[i] ?? 1), 'values in a field');
    const size = checkCount(Number(entry(header, 'SIZE')?.[i] ?? 4), 'bytes in a value');
    const type = NUMBER_TYPES[`${entry(header, 'TYPE')?.[i] ?? 'F'}${size}`];
    if (type && count && !fields.has(name)) fields.set(name, { type, column, offset, bytes: size * count });
    column += count;
    offset += size * count;
  }
  const xyz = ['x', 'y', 'z'].flatMap((name) => fields.get(name) ?? []);
  if (xyz.length < 3) throw badScene(`its fields are ${show(names.join(' '))}; it needs x, y and z as numbers`);
  const pixels = Number(entry(header, 'WIDTH')?.[0]) * Number(entry(header, 'HEIGHT')?.[0] ?? 1);
  const points = checkCount(Number(entry(header, 'POINTS')?.[0] ?? pixels), 'points');
  const label = fields.get(names[labelFieldAmong(names)]);
  const colour = wantsColours ? (fields.get('rgb') ?? fields.get('rgba')) : undefined;
  const others = wanted.filter((name) => fields.has(name)).map((name) => ({ ...fields.get(name)!, name, values: [] }));
  return { points, recordBytes: offset, xyz, label, others, colour: colour?.bytes === 4 ? colour : undefined };
}

async function viewpointOf(header: Header): Promise<number[] | undefined> {
  const values = entry(header, 'VIEWPOINT')?.map(Number) ?? IDENTITY;
  if (values.every((value, i) => value === IDENTITY[i])) return undefined;
  if (values.length !== IDENTITY.length || !values.every(Number.isFinite))
    throw badScene('its VIEWPOINT is not seven numbers; write it as x y z qw qx qy qz');
  const { Matrix4, Quaternion } = await import('three');
  const [x, y, z, qw, qx, qy, qz] = values;
  const rotation = new Quaternion(qx, qy, qz, qw).normalize();
  return new Matrix4().makeRotationFromQuaternion(rotation).setPosition(x, y, z).elements;
}

function readPoints(file: string, header: Header, layout: Layout): Promise<FileModel> {
  const encoding = entry(header, 'DATA')?.[0];
  if (encoding === 'ascii') return readLines(file, header.lines.length, layout);
  if (encoding !== 'binary' && encoding !== 'binary_compressed')
    throw badScene(`its DATA is ${show(encoding)}; save it as ascii, binary or binary_compressed`);
  return ByteReader.open(file, (reader) => {
    reader.position = header.bytes;
    return encoding === 'binary' ? readRecords(reader, layout) : readCompressed(reader, layout);
  });
}

async function readLines(file: string, headerLines: number, layout: Layout): Promise<FileModel> {
  const { points, xyz, label, colour, others } = layout;
  const { size } = await stat(file);
  const cloud = new CloudBuilder(Math.min(points, Math.ceil(size / SHORTEST_LINE)));
  const scanner = new TextScanner();
  const [x, y, z] = xyz.map(({ column }) => column);
  const lastCoordinate = Math.max(x, y, z);
  const lastColumn = Math.max(label?.column ?? 0, colour?.column ?? 0, ...others.map(({ column }) => column));
  const values: number[] = [];
  const float = new Float32Array(1);
  const bitsOfFloat = new Uint32Array(float.buffer);
  let found = 0;
  await scanner.scan(file, () => {
    if (scanner.line <= headerLines || found === points) return;
    found++;
    for (let i = 0; i <= lastCoordinate; i++) values[i] = scanner.numberOrNaN('a coordinate');
    for (let i = lastCoordinate + 1; i <= lastColumn; i++) values[i] = parseFloat(scanner.word());
    if (!cloud.add(values[x], values[y], values[z])) return;
    if (label) cloud.label(cloud.labels.idOfNumber(values[label.column]));
    for (const field of others) field.values.push(values[field.column]);
    if (!colour) return;
    float[0] = values[colour.column];
    cloud.colours.addPacked(colour.type === NUMBER_TYPES.F4 ? bitsOfFloat[0] : values[colour.column]);
  });
  if (found < points) throw cutShort(`point ${found + 1} of ${points}`);
  return cloud.finish();
}

function readRecords(reader: ByteReader, layout: Layout): FileModel {
  const { points, recordBytes } = layout;
  if (points * recordBytes > reader.remaining) throw cutShort(`its ${points} points`);
  const cloud = new CloudBuilder(points);
  const add = pointAdder(cloud, layout, reader.view, (field, record) => record + field.offset);
  for (let point = 0; point < points; point++) add(reader.take(recordBytes));
  return cloud.finish();
}

/** The body is its packed and unpacked sizes, and then LZF. Unpacked, it holds each field's values together. */
function readCompressed(reader: ByteReader, layout: Layout): FileModel {
  const { points, xyz, label, colour, others } = layout;
  if (!points) return new CloudBuilder(0).finish();
  const what = 'its compressed points';
  const sizes = reader.bytesAt(reader.position, 8, what);
  const packed = reader.bytesAt(reader.position + 8, sizes.readUInt32LE(0), what);
  // The fields after those that are read need not be unpacked.
  const ends = [...xyz, label, colour, ...others].map((field) => (field ? field.offset + field.bytes : 0));
  const needed = points * Math.max(...ends);
  if (needed > MAX_EXPANSION * packed.length || needed > sizes.readUInt32LE(4)) throw cutShort(what);

  const view = viewOf(decompress(packed, needed));
  const cloud = new CloudBuilder(points);
  const add = pointAdder(cloud, layout, view, (field, point) => field.offset * points + field.bytes * point);
  for (let point = 0; point < points; point++) add(point);
  return cloud.finish();
}

/** Adds binary points. `placeOf` says where in the view a point has a field. */
function pointAdder(
  cloud: CloudBuilder,
  { xyz: [x, y, z], label, colour, others }: Layout,
  view: DataView,
  placeOf: (field: Field, point: number) => number,
): (point: number) => void {
  const valueOf = (field: Field, point: number) => field.type.read(view, placeOf(field, point), true);
  return (point) => {
    if (!cloud.add(valueOf(x, point), valueOf(y, point), valueOf(z, point))) return;
    if (label) cloud.label(cloud.labels.idOfNumber(valueOf(label, point)));
    for (const field of others) field.values.push(valueOf(field, point));
    if (colour) cloud.colours.addPacked(view.getUint32(placeOf(colour, point), true));
  };
}

/** The first `size` bytes of LZF data, which is runs of literal bytes and copies of earlier output. */
function decompress(packed: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let written = 0;
  for (let at = 0; at < packed.length && written < size;) {
    const control = packed[at++];
    if (control < 32) {
      for (let left = control + 1; left && at < packed.length; left--) output[written++] = packed[at++];
      continue;
    }
    const length = (control >> 5) + (control >= 224 ? packed[at++] : 0) + 2;
    const distance = ((control & 31) << 8) + packed[at++] + 1;
    if (!(distance <= written)) break;
    for (let left = length; left; left--, written++) output[written] = output[written - distance];
  }
  if (written < size) throw badScene('its compressed points are damaged; copy or export it again');
  return output;
}
