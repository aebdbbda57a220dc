// The map file. docs/file-format.md specifies it.
import { damaged, type FileKind, isKind, pack, unpack } from '../container.ts';
import { decodeMesh, encodeMesh } from '../navmesh/format.ts';
import type { Slab } from '../navmesh/slab.ts';
import { checkZone, type Zone } from '../navmesh/zones.ts';
import { BLOCK, RECORD, Surfels, VOXEL } from '../surface/surfels.ts';
import { type MapSettings, resolveMapSettings } from './options.ts';

/** An obstacle has triangles, a slow zone has its zone, and a keep-out zone has both. */
export interface Thing {
  triangles: Float64Array;
  zone?: Zone;
}

export interface MapData extends MapSettings {
  frames: number;
  surfels: Surfels;
  things: Map<string, Thing>;
  slabs: readonly Slab[];
}

interface Text {
  voxelSize: number;
  frames: number;
  meshBytes: number;
  things: { id: string; triangles: number; zone?: Zone }[];
}

const MAP_FILE: FileKind = {
  magic: 'SE2MAP\r\n',
  version: 1,
  name: 'map',
  maker: 'se2nav stream --save-map',
  damaged: 'bad-map',
  newer: 'newer-map',
};

export function isMapFile(bytes: Uint8Array): boolean {
  return isKind(MAP_FILE, bytes);
}

export function encodeMap({ robot, settings, voxelSize, frames, surfels, things, slabs }: MapData): Uint8Array {
  const mesh = encodeMesh({ robot, settings, slabs });
  const blocks = [...surfels.blocks()];
  const listed = [...things].map(([id, { triangles, zone }]) => ({ id, triangles: triangles.length / 9, zone }));
  const text: Text = { voxelSize, frames, meshBytes: mesh.length, things: listed };
  return pack(MAP_FILE, text, blocks.length, [
    mesh,
    ...[...things.values()].map(({ triangles }) => triangles),
    ...blocks.flatMap(({ x, y, z, records, end }) => [Int32Array.of(x, y, z, end / RECORD), records.subarray(0, end)]),
  ]);
}

export function decodeMap(bytes: Uint8Array): MapData {
  const { value, count, words } = unpack(MAP_FILE, bytes, ({ voxelSize, frames, meshBytes, things }: Text) => ({
    voxelSize: resolveMapSettings({ voxelSize }).voxelSize,
    frames: frames >>> 0,
    meshBytes,
    things: things.map(({ id, triangles, zone }) => ({ id: String(id), triangles, zone: zone && checkZone(zone) })),
  }));
  let at = 0;
  const take = (length: number) => {
    if (!(Number.isInteger(length) && length >= 0 && at + length <= words.length))
      throw damaged(MAP_FILE, 'its length does not match its contents');
    return words.slice(at, (at += length)).buffer;
  };

  const { robot, settings, slabs } = decodeMesh(new Uint8Array(take(value.meshBytes / 4)));
  const things = new Map(
    value.things.map(({ id, triangles, zone }) => [
      id,
      { triangles: new Float64Array(take(18 * (triangles >>> 0))), zone },
    ]),
  );
  const surfels = new Surfels();
  for (let i = 0; i < count; i++) {
    const [x, y, z, size] = new Int32Array(take(4));
    const records = new Int16Array(take((size * RECORD) / 2));
    const voxels = new Set(
      records.filter((voxel, field) => field % RECORD === VOXEL && voxel >= 0 && voxel < BLOCK ** 3),
    );
    if (voxels.size !== size || surfels.block(x, y, z)) throw damaged(MAP_FILE, `block ${i} is malformed`);
    Object.assign(surfels.blockOrNew(x, y, z), { records, end: records.length });
  }
  if (at !== words.length) throw damaged(MAP_FILE, 'its length does not match its contents');
  return { robot, settings, slabs, voxelSize: value.voxelSize, frames: value.frames, surfels, things };
}
