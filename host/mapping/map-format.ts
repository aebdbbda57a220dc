// The map file. docs/file-format.md specifies it.
import { MAX_POINT_WEIGHT, WEIGHT_BITS } from '../../engine/point-layout.ts';
import { damaged, type FileKind, isKind, pack, unpack } from '../base/file-container.ts';
import { checkLabels, type Labels } from '../base/label-ids.ts';
import { decodeMesh, encodeMesh } from '../navmesh/format.ts';
import { checkLinks, type Link } from '../navmesh/links.ts';
import type { Slab } from '../navmesh/slab.ts';
import { checkZones, type Zone } from '../navmesh/zones.ts';
import { checkSavedExploration, type SavedExploration } from './explore/saved.ts';
import { MAX_CREDIT } from './live/snapshot-schedule.ts';
import type { SavedBin } from './live/snapshots.ts';
import type { MapObject } from './map-objects.ts';
import { type MapSettings, resolveMapSettings } from './options.ts';
import { unpackAttributes } from './points/classify.ts';
import { MAX_HEIGHT } from './points/cloud-bins.ts';
import { AIR_WORDS } from './points/seen-air.ts';
import { MAX_VOXELS_FROM_ORIGIN } from './voxel-size.ts';
import {
  BLOCK,
  FLAGS,
  HAS_PLANE,
  MEAN,
  NORMAL,
  RECORD,
  SEEN_FROM_ABOVE,
  Surfels,
  UNIT,
  VOXEL,
  WEIGHT,
} from './surfels/surfels.ts';

export interface MapData extends MapSettings {
  /** The name of the coordinate frame that the map is in, if that is known. */
  worldFrame?: string;
  frames: number;
  surfels: Surfels;
  objects: Map<string, MapObject>;
  slabs: readonly Slab[];
  /** In older files, they were made in another way, or without the zones. */
  areSlabsStale?: boolean;
  /** Version 1 has none. */
  bins?: SavedBin[];
  /** See live/snapshot-schedule.ts. */
  credit?: number;
  seenAir?: Int32Array;
  /** See labels/label-format.ts. */
  labelWords?: Int32Array;
  exploration?: SavedExploration;
}

/** The file's JSON header. `things` are the map's objects. */
interface Text {
  worldFrame?: string;
  voxelSize: number;
  strict?: boolean;
  keepStrays?: boolean;
  frames: number;
  credit?: number;
  meshBytes: number;
  things: Thing[];
  bins?: number;
  airRecords?: number;
  labelWords?: number;
  exploration?: SavedExploration;
}

interface Thing {
  id: string;
  triangles: number;
  /** If its triangles have labels: the table that their ids index. */
  labelNames?: Labels['names'];
  zones?: Zone[];
  links?: Link[];
  /** In older files. The triangles of one that keeps out are low ceilings that stood in for it. */
  zone?: Zone;
}

const MAP_FILE: FileKind = {
  magic: 'SE2MAP\r\n',
  version: 2,
  name: 'map',
  maker: 'se2nav stream --save-map',
  damaged: 'bad-map',
  newer: 'newer-map',
};

/** A surfel of version 1: as today's up to the stamp, then four numbers that are of no more use, then its normal. */
const VERSION_1_RECORD = 14;
const VERSION_1_NORMAL = 11;

export function isMapFile(bytes: Uint8Array): boolean {
  return isKind(MAP_FILE, bytes);
}

export function encodeMap(map: MapData): Uint8Array {
  const { robot, settings, voxelSize, strict, keepStrays, frames, credit, objects, slabs, worldFrame, exploration } =
    map;
  const { bins = [], seenAir = new Int32Array(0), labelWords = new Int32Array(0) } = map;
  const mesh = encodeMesh({ robot, settings, slabs });
  const blocks = [...map.surfels.blocks()];
  const things = [...objects].map(([id, { triangles, labels, zones, links }]) => ({
    id,
    triangles: (triangles?.length ?? 0) / 9,
    labelNames: labels?.names,
    zones,
    links,
  }));
  const counts = {
    meshBytes: mesh.length,
    bins: bins.length,
    airRecords: seenAir.length / AIR_WORDS,
    labelWords: labelWords.length || undefined,
  };
  const text: Text = { voxelSize, strict, keepStrays, frames, credit, things, ...counts, worldFrame, exploration };
  return pack(MAP_FILE, text, blocks.length, [
    mesh,
    ...[...objects.values()].flatMap(({ triangles = new Float64Array(0), labels }) => [
      triangles,
      Int32Array.from(labels?.ids ?? []),
    ]),
    ...blocks.flatMap(({ x, y, z, records, end }) => [Int32Array.of(x, y, z, end / RECORD), records.subarray(0, end)]),
    ...bins.flatMap(({ x, y, changedAt, snapshot, changes }) => [
      Int32Array.of(x, y, changedAt, snapshot.length / 2, changes.length / 2),
      snapshot,
      changes,
    ]),
    seenAir,
    labelWords,
  ]);
}

export function decodeMap(bytes: Uint8Array): MapData {
  const { value, version, count, words } = unpack(MAP_FILE, bytes, checkText);
  const reader = new WordReader(words);
  const { robot, settings, slabs } = decodeMesh(new Uint8Array(reader.take(value.meshBytes / 4).buffer));
  const objects = new Map<string, MapObject>();
  for (const { id, triangles: length, labelNames, zones, links } of value.things) {
    const triangles = new Float64Array(reader.take(18 * length).buffer);
    const labels =
      labelNames && checkLabels({ names: labelNames, ids: reader.take(length) }, length, 'triangle', 'bad-map');
    objects.set(id, zones || links ? { zones, links } : { triangles, labels });
  }
  const surfels = new Surfels();
  for (let i = 0; i < count; i++) readBlock(reader, surfels, version, i);
  const bins: SavedBin[] = [];
  while (bins.length < value.bins) bins.push(readBin(reader, bins.length));
  const seenAir = reader.take(AIR_WORDS * value.airRecords);
  const labelWords = reader.take(value.labelWords);
  reader.checkEnd();

  const { voxelSize, strict, keepStrays, frames, credit } = value;
  const points = { surfels, credit, seenAir, labelWords, bins: version > 1 ? bins : undefined };
  return {
    robot,
    settings,
    voxelSize,
    strict,
    keepStrays,
    frames,
    objects,
    slabs,
    areSlabsStale: version === 1 || value.hasOlderZones,
    ...points,
    worldFrame: value.worldFrame,
    exploration: value.exploration,
  };
}

function checkText(text: Text) {
  const { voxelSize, strict, keepStrays, frames, credit = MAX_CREDIT, meshBytes, things } = text;
  return {
    ...resolveMapSettings({ voxelSize, strict, keepStrays }),
    worldFrame: typeof text.worldFrame === 'string' ? text.worldFrame : undefined,
    frames: frames >>> 0,
    credit: credit >>> 0,
    meshBytes,
    things: things.map(checkThing),
    hasOlderZones: things.some(({ zone }) => zone),
    bins: text.bins ?? 0,
    airRecords: text.airRecords ?? 0,
    labelWords: text.labelWords ?? 0,
    exploration: text.exploration && checkSavedExploration(text.exploration),
  };
}

function checkThing({ id, triangles, labelNames, zone, zones = zone && [{ ...zone, id }], links }: Thing): Thing {
  return {
    id: String(id),
    triangles: triangles >>> 0,
    labelNames,
    zones: zones && checkZones(zones),
    links: links && checkLinks(links),
  };
}

function readBlock(reader: WordReader, surfels: Surfels, version: number, number: number): void {
  const [x, y, z, count] = reader.take(4);
  const length = count * (version === 1 ? VERSION_1_RECORD : RECORD);
  const stored = new Int16Array(reader.take(Math.ceil(length / 2)).buffer, 0, Math.max(length, 0));
  const records = version === 1 ? fromVersion1(stored) : stored;

  const voxels = new Set<number>();
  for (let at = 0; at < records.length; at += RECORD) {
    const isInside = [0, 1, 2].every((axis) => records[at + MEAN + axis] >= 0 && records[at + MEAN + axis] < UNIT);
    const hasWeight = records[at + WEIGHT] > 0 && records[at + WEIGHT] <= MAX_POINT_WEIGHT;
    if (isInside && hasWeight && records[at + VOXEL] >= 0 && records[at + VOXEL] < BLOCK ** 3)
      voxels.add(records[at + VOXEL]);
  }
  const isTooFar = Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) * BLOCK > 1.5 * MAX_VOXELS_FROM_ORIGIN;
  if (voxels.size !== count || isTooFar || surfels.block(x, y, z))
    throw damaged(MAP_FILE, `block ${number} is malformed`);
  Object.assign(surfels.blockOrNew(x, y, z), { records, end: records.length });
}

/** Version 1 did not note the side from which a surfel was seen, but its normal faces that way. */
function fromVersion1(old: Int16Array): Int16Array {
  const records = new Int16Array((old.length / VERSION_1_RECORD) * RECORD);
  for (let from = 0, at = 0; from < old.length; from += VERSION_1_RECORD, at += RECORD) {
    const normal = old.subarray(from + VERSION_1_NORMAL, from + VERSION_1_RECORD);
    records.set(old.subarray(from, from + NORMAL), at);
    records.set(normal, at + NORMAL);
    for (let axis = 0; axis < 3; axis++) records[at + MEAN + axis] = Math.min(records[at + MEAN + axis], UNIT - 1);
    records[at + FLAGS] = (normal.some(Boolean) ? HAS_PLANE : 0) | (normal[2] > 0 ? SEEN_FROM_ABOVE : 0);
  }
  return records;
}

function readBin(reader: WordReader, number: number): SavedBin {
  const [x, y, changedAt, points, changed] = reader.take(5);
  const snapshot = reader.take(2 * points);
  const changes = reader.take(2 * changed);
  if (!arePoints(snapshot) || !arePoints(changes)) throw damaged(MAP_FILE, `bin ${number} is malformed`);
  return { x, y, changedAt, snapshot, changes };
}

function arePoints(words: Int32Array): boolean {
  for (let at = 0; at < words.length; at += 2) {
    const weight = unpackAttributes(words[at]) & WEIGHT_BITS;
    if (weight < 1 || weight > MAX_POINT_WEIGHT || Math.abs(words[at + 1]) >= MAX_HEIGHT) return false;
  }
  return true;
}

class WordReader {
  readonly #words: Int32Array;
  #at = 0;

  constructor(words: Int32Array) {
    this.#words = words;
  }

  /** A copy of the next words. */
  take(length: number): Int32Array<ArrayBuffer> {
    const first = this.#at;
    this.#at += length;
    if (!(Number.isInteger(length) && length >= 0 && this.#at <= this.#words.length)) throw wrongLength();
    return this.#words.slice(first, this.#at);
  }

  checkEnd(): void {
    if (this.#at !== this.#words.length) throw wrongLength();
  }
}

function wrongLength(): Error {
  return damaged(MAP_FILE, 'its length does not match its contents');
}
