import { stat } from 'node:fs/promises';
import { show } from '../../base/validate.ts';
import { badScene, ByteReader, cutShort, NUMBER_TYPES, type NumberType, readHeader } from '../binary.ts';
import { checkCount, type FileModel, ModelBuilder, type ReadOptions } from './model.ts';
import { PlyAttributes, withAttributes } from './ply-attributes.ts';
import { TextScanner } from './text-scanner.ts';

interface Element {
  name: string;
  count: number;
  /** A list has a type for its length too. */
  properties: { name: string; type: NumberType; lengthType?: NumberType }[];
}

// prettier-ignore
const TYPES = new Map(Object.entries({
  char: 'I1', uchar: 'U1', short: 'I2', ushort: 'U2', int: 'I4', uint: 'U4', float: 'F4', double: 'F8',
  int8: 'I1', uint8: 'U1', int16: 'I2', uint16: 'U2', int32: 'I4', uint32: 'U4', float32: 'F4', float64: 'F8',
}));

const NO_VALUES = new Float64Array(0);

/** Reads a Stanford PLY file, as text or in either byte order: faces, strips, or points alone. */
export async function readPly(file: string, options: ReadOptions): Promise<FileModel> {
  const header = await readHeader(file, 'end_header', 'PLY');
  const format = header.lines.find(([word]) => word === 'format')?.[1];
  if (!/^(ascii|binary_(little|big)_endian)$/.test(format ?? ''))
    throw badScene(`its format is ${show(format)}; export it as ascii or binary PLY`);
  const records = new Records(elementsOf(header.lines), (await stat(file)).size, options);
  if (format === 'ascii') await readTextBody(file, header.lines.length, records);
  else await readBinaryBody(file, header.bytes, format === 'binary_little_endian', records);
  if (records.isAwaited) throw cutShort(records.place);
  return records.finish();
}

function readTextBody(file: string, headerLines: number, records: Records): Promise<void> {
  const scanner = new TextScanner();
  const next = () => scanner.numberOrNaN('a number');
  return scanner.scan(file, () => {
    if (scanner.line > headerLines && records.isAwaited) records.read(next);
  });
}

function readBinaryBody(file: string, start: number, isLittleEndian: boolean, records: Records): Promise<void> {
  return ByteReader.open(file, (reader) => {
    reader.position = start;
    const next = ({ size, read }: NumberType) => {
      if (size > reader.remaining) throw cutShort(records.place);
      return read(reader.view, reader.take(size), isLittleEndian);
    };
    while (records.isAwaited) records.read(next);
  });
}

function elementsOf(lines: string[][]): Element[] {
  const elements: Element[] = [];
  lines.forEach(([keyword, ...words], i) => {
    const typeOf = (name: string) => {
      if (!TYPES.has(name) || !elements.length)
        throw badScene(`line ${i + 1}: a property of type ${show(name)} is not expected; export the file again`);
      return NUMBER_TYPES[TYPES.get(name)!]!;
    };
    if (keyword === 'element')
      elements.push({ name: words[0], count: checkCount(Number(words[1]), `of ${show(words[0])}`), properties: [] });
    if (keyword !== 'property') return;
    const property =
      words[0] === 'list'
        ? { name: words[3], type: typeOf(words[2]), lengthType: typeOf(words[1]) }
        : { name: words[1], type: typeOf(words[0]) };
    elements.at(-1)!.properties.push(property);
  });
  const vertex = elements.find(({ name }) => name === 'vertex');
  const names = vertex?.properties.map(({ name }) => name) ?? [];
  if (vertex?.count && !['x', 'y', 'z'].every((axis) => names.includes(axis)))
    throw badScene(`its vertices have ${show(names.join(' '))}; they need x, y and z`);
  return elements.filter(({ count, properties }) => count && properties.length);
}

/** Takes the records of all elements in turn. */
class Records {
  readonly #elements: Element[];
  readonly #model: ModelBuilder;
  readonly #hasFaces: boolean;
  readonly #point = { x: NaN, y: NaN, z: NaN };
  readonly #corners: number[] = [];
  /** The last value of each property of the record. */
  readonly #values: Float64Array;
  readonly #ofVertices: PlyAttributes;
  readonly #ofFaces: PlyAttributes;
  #done = 0;

  constructor(elements: Element[], fileBytes: number, options: ReadOptions) {
    // A vertex or a face takes three bytes at least, whatever the header claims.
    const countOf = (kind: string) =>
      Math.min(elements.find(({ name }) => name === kind)?.count ?? 0, Math.ceil(fileBytes / 3));
    this.#model = new ModelBuilder(countOf('vertex'), countOf('face'));
    this.#elements = elements;
    this.#hasFaces = elements.some(({ name }) => name === 'face' || name === 'tristrips');
    this.#values = new Float64Array(Math.max(0, ...elements.map(({ properties }) => properties.length)));
    const attributesOf = (kind: string) => {
      const properties = elements.find(({ name }) => name === kind)?.properties ?? [];
      return new PlyAttributes(
        properties.map(({ name }) => name),
        options,
      );
    };
    this.#ofVertices = attributesOf('vertex');
    this.#ofFaces = attributesOf('face');
  }

  get isAwaited(): boolean {
    return this.#elements.length > 0;
  }

  get place(): string {
    return `${this.#elements[0].name} ${this.#done + 1} of ${this.#elements[0].count}`;
  }

  read(next: (type: NumberType) => number): void {
    const [element] = this.#elements;
    const point = this.#point;
    const corners = this.#corners;
    corners.length = 0;
    for (let i = 0; i < element.properties.length; i++) {
      const { name, type, lengthType } = element.properties[i];
      for (let left = lengthType ? next(lengthType) : 1; left > 0; left--) {
        const value = next(type);
        this.#values[i] = value;
        if (name === 'x' || name === 'y' || name === 'z') point[name] = value;
        else if (name === 'vertex_indices' || name === 'vertex_index') corners.push(value);
      }
    }
    if (element.name === 'vertex') this.#addVertex();
    else if (element.name === 'face') this.#addFace();
    else if (element.name === 'tristrips') this.#addStrips();
    this.#done++;
    if (this.#done < element.count) return;
    this.#elements.shift();
    this.#done = 0;
  }

  finish(): FileModel {
    return withAttributes(this.#model.finish(), this.#ofVertices, this.#ofFaces);
  }

  #addVertex(): void {
    const { x, y, z } = this.#point;
    // A cloud's point may have no reading.
    if (!this.#hasFaces && !Number.isFinite(x + y + z)) return;
    this.#model.addVertex(x, y, z);
    this.#ofVertices.add(this.#values, this.#model.vertices);
  }

  #addFace(): void {
    this.#model.checkCorners(this.#corners, this.place);
    this.#model.addFace(this.#corners);
    this.#ofFaces.add(this.#values, this.#model.triangles);
  }

  #addStrips(): void {
    const model = this.#model;
    const corners = this.#corners;
    model.checkCorners(
      corners.filter((corner) => corner !== -1),
      this.place,
    );
    for (let first = 0, end = 0; end <= corners.length; end++) {
      if (corners[end] >= 0) continue;
      model.addStrip(corners.slice(first, end));
      first = end + 1;
    }
    this.#ofFaces.add(NO_VALUES, model.triangles);
  }
}
