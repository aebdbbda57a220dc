import { ByteReader, cutShort, viewOf } from '../binary.ts';
import { decoderFor, readStart } from '../files.ts';
import { checkCount, type Model, ModelBuilder } from './model.ts';
import { TextScanner } from './text-scanner.ts';

const TITLE_BYTES = 80;
const HEADER_BYTES = 84;
/** A facet is a normal, three corners, and two spare bytes. */
const FACET_BYTES = 50;
const VECTOR_BYTES = 12;

/** Reads an STL file, text or binary. The order of a facet's corners says which way it faces; its normal is ignored. */
export async function readStl(file: string): Promise<Model> {
  const start = await readStart(file, 1024);
  const facets = start.length >= HEADER_BYTES ? viewOf(start).getUint32(TITLE_BYTES, true) : Infinity;
  const binarySize = HEADER_BYTES + FACET_BYTES * facets;
  return ByteReader.open(file, (reader) => {
    // Many binary files begin with "solid" too.
    if (reader.size !== binarySize && /^\s*solid[^\0]*$/i.test(decoderFor(start).decode(start)))
      return readTextStl(file);
    if (reader.size < binarySize) throw cutShort('the facets that its header counts, or is no STL file');
    return readBinaryStl(reader, checkCount(facets, 'facets'));
  });
}

async function readTextStl(file: string): Promise<Model> {
  const model = new ModelBuilder();
  const scanner = new TextScanner();
  let corners: number[] = [];
  let keyword = '';
  await scanner.scan(file, () => {
    keyword = scanner.word().toLowerCase();
    if (keyword === 'vertex') {
      corners.push(model.vertices);
      model.addVertex(scanner.number('x'), scanner.number('y'), scanner.number('z'));
    } else if (keyword === 'endloop') {
      model.addFace(corners);
      corners = [];
    }
  });
  if (!keyword.startsWith('end') || keyword === 'endloop' || corners.length) throw cutShort('its last facet does');
  return model.finish();
}

function readBinaryStl(reader: ByteReader, facets: number): Model {
  const model = new ModelBuilder(3 * facets, facets);
  const { view } = reader;
  reader.position = HEADER_BYTES;
  for (let facet = 0; facet < facets; facet++) {
    const start = reader.take(FACET_BYTES);
    for (let corner = 1; corner <= 3; corner++) {
      const at = start + corner * VECTOR_BYTES;
      model.addVertex(view.getFloat32(at, true), view.getFloat32(at + 4, true), view.getFloat32(at + 8, true));
    }
    model.addTriangle(3 * facet, 3 * facet + 1, 3 * facet + 2);
  }
  return model.finish();
}
