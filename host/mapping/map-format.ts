// The map file. docs/file-format.md specifies it.
import type { BlindRing } from '../base/cloud.ts';
import { type FileKind, isKind, pack, unpack, WordReader } from '../base/file-container.ts';
import { checkLabels, type Labels } from '../base/label-ids.ts';
import { checkPoint, checkPoses, type Pose } from '../base/pose.ts';
import { checkNumber } from '../base/validate.ts';
import { decodeMesh, encodeMesh } from '../navmesh/format.ts';
import { checkLinks, type Link } from '../navmesh/links.ts';
import { checkZones, type Zone } from '../navmesh/zones.ts';
import { Bins } from './evidence/bins.ts';
import { addAir, AIR_WORDS, airOf } from './evidence/clouds.ts';
import { type EvidenceState, WIDEST_BLIND_RING } from './evidence/evidence.ts';
import { BIN, COLUMN_SIZE, MAX_DISTANCE } from './evidence/grid.ts';
import { LabelTable } from './evidence/label-table.ts';
import { labelAt, LABELS, POINT_WORDS } from './evidence/point.ts';
import { checkSavedExploration, type SavedExploration } from './explore/saved.ts';
import type { MapObject } from './map-objects.ts';
import { readOldPoints } from './old-maps.ts';
import { type MapSettings, resolveMapSettings } from './options.ts';

export interface MapData extends MapSettings, EvidenceState {
  /** The name of the coordinate frame that the map is in, if that is known. */
  worldFrame?: string;
  bins: Bins;
  objects: Map<string, MapObject>;
  exploration?: SavedExploration;
}

/** The file's JSON header. `things` are the map's objects. */
interface Text extends Partial<EvidenceState> {
  worldFrame?: string;
  voxelSize: number;
  keepStrays?: boolean;
  meshBytes: number;
  things: Thing[];
  /** The table that the points' labels index, if any has one. */
  labelNames?: Labels['names'];
  airRecords?: number;
  /** Only in version 2. */
  bins?: number;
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
  version: 3,
  name: 'map',
  maker: 'se2nav stream --save-map',
  damaged: 'bad-map',
  newer: 'newer-map',
};

export function isMapFile(bytes: Uint8Array): boolean {
  return isKind(MAP_FILE, bytes);
}

export function encodeMap(map: MapData): Uint8Array {
  const { robot, settings, voxelSize, keepStrays, clock, blindRing, track, objects, worldFrame, exploration } = map;
  const { names } = map.bins.labels;
  const mesh = encodeMesh({ robot, settings, slabs: [] });
  const bins = map.bins.all().filter(({ end }) => end);
  const air = airOf(map.bins);
  const things = [...objects].map(([id, { triangles, labels, zones, links }]) => ({
    id,
    triangles: (triangles?.length ?? 0) / 9,
    labelNames: labels?.names,
    zones,
    links,
  }));
  const counts = {
    meshBytes: mesh.length,
    airRecords: air.length / AIR_WORDS,
  };
  const labelNames = names.length > 1 ? names : undefined;
  const text: Text = {
    voxelSize,
    keepStrays,
    clock,
    blindRing,
    track: track?.length ? track : undefined,
    things,
    labelNames,
    ...counts,
    worldFrame,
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
  ]);
}

export function decodeMap(bytes: Uint8Array): MapData {
  const { value: text, version, count, words } = unpack(MAP_FILE, bytes, checkText);
  const { voxelSize, keepStrays, clock, blindRing, track, worldFrame, exploration } = text;
  const reader = new WordReader(MAP_FILE, words);
  const { robot, settings } = decodeMesh(new Uint8Array(reader.take(text.meshBytes / 4).buffer));
  const objects = new Map<string, MapObject>();
  for (const { id, triangles: length, labelNames, zones, links } of text.things) {
    const triangles = new Float64Array(reader.take(18 * length).buffer);
    const labels =
      labelNames && checkLabels({ names: labelNames, ids: reader.take(length) }, length, 'triangle', 'bad-map');
    objects.set(id, zones || links ? { zones, links } : { triangles, labels });
  }
  const bins = new Bins(voxelSize, new LabelTable(robot.terrain, text.labelNames));
  if (version === 1 || version === 2)
    readOldPoints(reader, { ...text, version, blocks: count, cellSize: settings.cellSize, robot }, bins);
  else readPoints(reader, count, text.airRecords, bins);
  reader.checkEnd();
  return {
    robot,
    settings,
    voxelSize,
    keepStrays,
    clock,
    blindRing,
    track,
    bins,
    objects,
    worldFrame,
    exploration,
  };
}

function readPoints(reader: WordReader, binCount: number, airRecords: number, bins: Bins): void {
  for (let number = 0; number < binCount; number++) {
    const [x, y, count] = reader.take(3);
    if (bins.get(x, y) || !bins.getOrAdd(x, y).load(reader.take(count * POINT_WORDS)))
      throw reader.damaged(`bin ${number} is malformed`);
    const { points, end } = bins.get(x, y)!;
    for (let at = 0; at < end; at += POINT_WORDS)
      if (labelAt(points, at) >= bins.labels.names.length) throw reader.damaged(`bin ${number} has an unknown label`);
  }
  addAir(bins, reader.take(AIR_WORDS * airRecords));
  if (bins.all().some(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) * BIN * COLUMN_SIZE > 1.5 * MAX_DISTANCE))
    throw reader.damaged('a bin is out of range');
}

function checkText(text: Text) {
  const { voxelSize, keepStrays, clock = 0, meshBytes, things } = text;
  return {
    ...resolveMapSettings({ voxelSize, keepStrays }),
    worldFrame: typeof text.worldFrame === 'string' ? text.worldFrame : undefined,
    clock: clock | 0,
    blindRing: text.blindRing && checkBlindRing(text.blindRing),
    track: text.track?.map(checkRun),
    meshBytes,
    things: things.map(checkThing),
    labelNames: checkLabels({ names: text.labelNames ?? [], ids: [] }, 0, 'point', 'bad-map').names.slice(0, LABELS),
    bins: text.bins,
    airRecords: text.airRecords ?? 0,
    labelWords: text.labelWords ?? 0,
    exploration: text.exploration && checkSavedExploration(text.exploration),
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

function checkThing({ id, triangles, labelNames, zone, zones = zone && [{ ...zone, id }], links }: Thing): Thing {
  return {
    id: String(id),
    triangles: triangles >>> 0,
    labelNames,
    zones: zones && checkZones(zones),
    links: links && checkLinks(links),
  };
}
