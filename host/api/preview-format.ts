// A scene as the server sends it to the viewer: in chunks of neighbouring triangles or points, so that the page can
// skip those that are out of sight, and search only those that are under the pointer.
import type { Point3 } from '../base/bounds.ts';
import { type FileKind, pack, unpack } from '../base/file-container.ts';
import type { Labels } from '../base/label-ids.ts';

export interface PreviewChunk {
  /** x, y, z for each vertex, in metres from the preview's origin. */
  positions: Float32Array;
  /** Three vertices for each triangle. Points have none. */
  indices: Uint32Array;
  /** For each vertex, an index into `labelNames`. Empty if there are none. */
  labels: Uint32Array;
  /** Red, green and blue for each vertex. Empty if there are none. */
  colours: Uint8Array;
}

export interface Preview {
  origin: Point3;
  labelNames: Labels['names'];
  /** Whether it has fewer triangles or points than the scene. */
  isReduced: boolean;
  chunks: PreviewChunk[];
}

interface Header extends Omit<Preview, 'chunks'> {
  /** For each chunk, the length of each of its arrays. */
  lengths: number[][];
}

const PREVIEW_FILE: FileKind = {
  magic: 'SE2VIEW\n',
  version: 1,
  name: 'preview',
  maker: 'se2nav view',
  damaged: 'bad-scene',
  newer: 'bad-scene',
};

export function encodePreview({ chunks, ...rest }: Preview): Uint8Array {
  const arrays = chunks.map(({ positions, indices, labels, colours }) => [positions, indices, labels, colours]);
  const header: Header = { ...rest, lengths: arrays.map((ofChunk) => ofChunk.map(({ length }) => length)) };
  return pack(PREVIEW_FILE, header, chunks.length, arrays.flat());
}

export function decodePreview(bytes: Uint8Array): Preview {
  const { value, words } = unpack(PREVIEW_FILE, bytes, (header: Header) => header);
  const { lengths, ...rest } = value;
  let offset = words.byteOffset;
  const next = <T extends ArrayBufferView>(Kind: new (b: ArrayBuffer, at: number, n: number) => T, length: number) => {
    const array = new Kind(words.buffer as ArrayBuffer, offset, length);
    offset += 4 * Math.ceil(array.byteLength / 4);
    return array;
  };
  const chunks = lengths.map(([positions, indices, labels, colours]) => ({
    positions: next(Float32Array, positions),
    indices: next(Uint32Array, indices),
    labels: next(Uint32Array, labels),
    colours: next(Uint8Array, colours),
  }));
  return { ...rest, chunks };
}
