// The map file. docs/file-format.md specifies it.
import { concatenate } from '../base/arrays.ts';
import type { Point3 } from '../base/bounds.ts';
import type { BlindRing } from '../base/cloud.ts';
import { type FileKind, pack, unpack, WordReader } from '../base/file-container.ts';
import { checkLabels, type Labels } from '../base/label-ids.ts';
import { checkPoint, checkPoses, type Pose } from '../base/pose.ts';
import { checkDirection } from '../base/transform.ts';
import { checkNumber } from '../base/validate.ts';
import { decodeMesh, encodeMesh } from '../navmesh/format.ts';
import { checkLinks } from '../navmesh/links.ts';
import { checkZones, type Zone } from '../navmesh/zones.ts';
import { checkEdits } from './edits.ts';
import { isSoundPoint } from './evidence/bin.ts';
import { ASIDE_WORDS, Bins } from './evidence/bins.ts';
import { addAir, AIR_WORDS, airOf } from './evidence/clouds.ts';
import { type EvidenceState, WIDEST_BLIND_RING } from './evidence/evidence.ts';
import { BIN, COLUMN_SIZE, MAX_DISTANCE } from './evidence/grid.ts';
import { LabelTable } from './evidence/label-table.ts';
import { labelAt, LABELS, POINT_WORDS } from './evidence/point.ts';
import { checkSavedExploration, type SavedExploration } from './explore/saved.ts';
import type { MapObject } from './map-objects.ts';
import { readOldPoints } from './old-maps.ts';
import { type MapSettings, resolveMapSettings } from './options.ts';

/** Where a map's poses came from, as far as that is known. */
export interface Placement {
  /** The name of their coordinate frame. */
  worldFrame?: string;
  /** The way down in it. The map is turned by the least angle that levels it. */
  gravity?: Point3;
}

export interface MapData extends MapSettings, EvidenceState, Placement {
  bins: Bins;
  objects: Map<string, MapObject>;
  exploration?: SavedExploration;
}

/** The file's JSON header. `things` are the map's objects. */
interface Text extends Partial<EvidenceState>, Placement {
  voxelSize: number;
  keepStrays?: boolean;
  meshBytes: number;
  things: Thing[];
  /** The table that the points' labels index, if any has one. */
  labelNames?: Labels['names'];
  airRecords?: number;
  asideRecords?: number;
  /** Only in version 2. */
  bins?: number;
  labelWords?: number;
  exploration?: SavedExploration;
}

interface Thing extends Pick<MapObject, 'zones' | 'links' | 'edits' | 'file'> {
  id: string;
  triangles: number;
  /** If its triangles have labels: the table that their ids index. */
  labelNames?: Labels['names'];
  /** In older files. The triangles of one that keeps out are low ceilings that stood in for it. */
  zone?: Zone;
}

const MAP_FILE: FileKind = {
  magic: 'SE2MAP\r\n',
  version: 3,
  name: 'map',
  maker: 'se2nav stream --save-map',
  damaged: 'bad-map',
  newer: 'newer-map',
};

export function encodeMap(map: MapData): Uint8Array {
  const { robot, settings, voxelSize, keepStrays, clock, blindRing, track, objects, exploration } = map;
  const { labels, aside } = map.bins;
  const mesh = encodeMesh({ robot, settings, slabs: [] });
  const bins = map.bins.all().filter(({ end }) => end);
  const air = airOf(map.bins);
  const things = [...objects].map(([id, { triangles, labels, ...lists }]) => ({
    id,
    triangles: (triangles?.length ?? 0) / 9,
    labelNames: labels?.names,
    ...lists,
  }));
  const counts = {
    meshBytes: mesh.length,
    airRecords: air.length / AIR_WORDS,
    asideRecords: aside.length || undefined,
  };
  const labelNames = labels.names.length > 1 ? labels.names : undefined;
  const text: Text = {
    voxelSize,
    keepStrays,
    clock,
    blindRing,
    track: track?.length ? track : undefined,
    things,
    labelNames,
    ...counts,
    worldFrame: map.worldFrame,
    gravity: map.gravity,
    exploration,
  };
  return pack(MAP_FILE, text, bins.length, [
    mesh,
    ...[...objects.values()].flatMap(({ triangles = new Float64Array(0), labels }) => [
      triangles,
      Int32Array.from(labels?.ids ?? []),
    ]),
    ...bins.flatMap(({ x, y, points, end }) => [Int32Array.of(x, y, end / POINT_WORDS), points.subarray(0, end)]),
    air,
    concatenate(aside),
  ]);
}

export function decodeMap(bytes: Uint8Array): MapData {
  const { value: text, version, count, words } = unpack(MAP_FILE, bytes, checkText);
  const { kept } = text;
  const reader = new WordReader(MAP_FILE, words);
  const { robot, settings } = decodeMesh(new Uint8Array(reader.take(text.meshBytes / 4).buffer));
  const objects = new Map<string, MapObject>();
  for (const { id, triangles: length, labelNames, ...lists } of text.things) {
    const triangles = new Float64Array(reader.take(18 * length).buffer);
    const labels =
      labelNames && checkLabels({ names: labelNames, ids: reader.take(length) }, length, 'triangle', 'bad-map');
    objects.set(id, lists.zones || lists.links || lists.edits ? lists : { triangles, labels });
  }
  const bins = new Bins(kept.voxelSize, new LabelTable(robot.terrain, text.labelNames));
  if (version === 1 || version === 2)
    readOldPoints(reader, { ...text, ...kept, version, blocks: count, cellSize: settings.cellSize, robot }, bins);
  else readPoints(reader, count, text, bins);
  reader.checkEnd();
  return { ...kept, robot, settings, bins, objects };
}

function readPoints(
  reader: WordReader,
  binCount: number,
  counts: { airRecords: number; asideRecords: number },
  bins: Bins,
): void {
  for (let number = 0; number < binCount; number++) {
    const [x, y, count] = reader.take(3);
    if (bins.get(x, y) || !bins.getOrAdd(x, y).load(reader.take(count * POINT_WORDS)))
      throw reader.damaged(`bin ${number} is malformed`);
    const { points, end } = bins.get(x, y)!;
    for (let at = 0; at < end; at += POINT_WORDS)
      if (labelAt(points, at) >= bins.labels.names.length) throw reader.damaged(`bin ${number} has an unknown label`);
  }
  addAir(bins, reader.take(AIR_WORDS * counts.airRecords));
  for (let number = 0; number < counts.asideRecords; number++) {
    const aside = reader.take(ASIDE_WORDS);
    bins.getOrAdd(aside[0], aside[1]);
    if (!isSoundPoint(aside, 2) || labelAt(aside, 2) >= bins.labels.names.length)
      throw reader.damaged(`the point ${number} that was set aside is malformed`);
    bins.aside.push(aside);
  }
  if (bins.all().some(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) * BIN * COLUMN_SIZE > 1.5 * MAX_DISTANCE))
    throw reader.damaged('a bin is out of range');
}

function checkText(text: Text) {
  const { voxelSize, keepStrays, clock = 0, meshBytes, things } = text;
  const kept = {
    ...resolveMapSettings({ voxelSize, keepStrays }),
    worldFrame: typeof text.worldFrame === 'string' ? text.worldFrame : undefined,
    gravity: text.gravity && checkDirection('gravity', text.gravity),
    clock: clock | 0,
    blindRing: text.blindRing && checkBlindRing(text.blindRing),
    track: text.track?.map(checkRun),
    exploration: text.exploration && checkSavedExploration(text.exploration),
  };
  return {
    kept,
    meshBytes,
    things: things.map(checkThing),
    labelNames: checkLabels({ names: text.labelNames ?? [], ids: [] }, 0, 'point', 'bad-map').names.slice(0, LABELS),
    bins: text.bins,
    airRecords: text.airRecords ?? 0,
    asideRecords: text.asideRecords ?? 0,
    labelWords: text.labelWords ?? 0,
  };
}

function checkBlindRing({ x, y, z, radius }: BlindRing): BlindRing {
  checkPoint('blindRing', { x, y, z });
  return {
    x,
    y,
    z,
    radius: checkNumber('bad-map', 'blindRing.radius', radius, { min: 0, max: WIDEST_BLIND_RING, unit: 'metres' }),
  };
}

function checkRun(run: Pose[]): Pose[] {
  checkPoses(run);
  return run;
}

function checkThing(thing: Thing): Thing {
  const { id, triangles, labelNames, zone, zones = zone && [{ ...zone, id }], links, edits, file } = thing;
  return {
    id: String(id),
    triangles: triangles >>> 0,
    labelNames,
    zones: zones && checkZones(zones),
    links: links && checkLinks(links),
    edits: edits && checkEdits(edits),
    file: file && String(file),
  };
}
