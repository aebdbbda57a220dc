// The mesh file. docs/file-format.md specifies it.
import { FULL_SPEED, SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { type Bounds, boundsFrom } from '../base/bounds.ts';
import { NavMeshError } from '../base/errors.ts';
import { damaged, type FileKind, isKind, pack, unpack } from '../base/file-container.ts';
import type { Pose } from '../base/pose.ts';
import { checkNumber, show } from '../base/validate.ts';
import { NO_LIMIT } from '../robot/limits.ts';
import type { Robot } from '../robot/robot.ts';
import { resolveRobot } from '../robot/spec.ts';
import { checkLinks, type Link } from './links.ts';
import { resolveSettings, type Settings } from './settings.ts';
import {
  attributeWords,
  CHANNEL_SET,
  compareSlabs,
  cornerX,
  cornerY,
  HIGH_CORNER,
  LOW_CORNER,
  MAX_EXTENT_CELLS,
  recordWords,
  type Section,
  SECTIONS,
  setWords,
  type Slab,
  SPEED,
  UPRIGHT_SET,
} from './slab.ts';
import { withSlowZones } from './slow-zones-migration.ts';
// prettier-ignore
import {
  BITS, channelOfKey, entriesOf, ENTRY_WORDS, flagsOfKey, KEY, ONLY_CROUCHED, polygonOfKey,
} from './subchannels.ts';
import { checkZones, type Zone } from './zones.ts';

/** What a mesh file stores. Portals, sectors and components are worked out from it. */
export interface MeshData {
  readonly robot: Robot;
  readonly settings: Settings;
  /** In the order of `compareSlabs`. */
  readonly slabs: readonly Slab[];
  /** The polygons have these in them already. They are kept to be shown and explained, and for a rebuild. */
  readonly zones?: readonly Zone[];
  readonly links?: readonly Link[];
  /** For a part of a scene: the box of slabs that was built, both ends included. */
  readonly built?: Bounds;
  /** For a live map: x, y, z of places on the ground where it ends at the unknown. Files do not hold these. */
  readonly frontiers?: Float64Array;
  /** Likewise: runs of poses that the robot has driven through, and that nothing has disputed since. */
  readonly track?: readonly Pose[][];
}

/** The JSON in a mesh file. */
interface MeshText extends Omit<MeshData, 'slabs' | 'frontiers' | 'track'> {
  /** The sections that follow each slab's polygons, in order. */
  sections?: readonly string[];
  /** In version 2: whether there is the one section `attributes`. */
  hasAttributes?: boolean;
  /** In older files: zones that the polygons do not have in them. */
  slowZones?: readonly Zone[];
}

const MESH_FILE: FileKind = {
  magic: 'SE2NAV\r\n',
  version: 3,
  name: 'navmesh',
  maker: 'se2nav build',
  damaged: 'bad-mesh',
  newer: 'newer-mesh',
};
const SLAB_HEADER_WORDS = 4;

export function isMeshFile(bytes: Uint8Array): boolean {
  return isKind(MESH_FILE, bytes);
}

export function encodeMesh({ robot, settings, slabs, zones, links, built }: MeshData): Uint8Array {
  const stride = recordWords(settings.channels);
  const sections = SECTIONS.filter((name) => slabs.some((slab) => slab[name]));
  const parts = slabs.flatMap((slab) => [
    Int32Array.of(slab.x, slab.y, slab.z, slab.polygons.length / stride),
    slab.polygons,
    ...sections.flatMap((name) => [Int32Array.of(slab[name]?.length ?? 0), slab[name] ?? new Int32Array(0)]),
  ]);
  const ifAny = <T>(list?: readonly T[]) => (list?.length ? list : undefined);
  const text: MeshText = {
    robot,
    settings,
    zones: ifAny(zones),
    links: ifAny(links),
    built,
    sections: ifAny(sections),
  };
  return pack(MESH_FILE, text, slabs.length, parts);
}

export function decodeMesh(bytes: Uint8Array): MeshData {
  const { value, count, words } = unpack(MESH_FILE, bytes, (text: MeshText) => ({
    // Version 1 has no incline, and its polygons were made without that limit.
    robot: resolveRobot({ ...text.robot, maxIncline: text.robot.maxIncline ?? NO_LIMIT }),
    settings: resolveSettings(text.settings),
    zones: checkZones(text.zones ?? []),
    links: checkLinks(text.links ?? []),
    built: text.built && checkBuilt(text.built),
    sections: [...(text.sections ?? (text.hasAttributes === true ? ['attributes'] : []))],
    slowZones: checkZones(text.slowZones ?? []).filter(({ speed }) => speed),
  }));
  const { sections, slowZones, ...data } = value;
  const slabs = readSlabs(words, count, data, sections.map(checkSection));
  if (!slowZones.length) return { ...data, slabs };
  return { ...data, zones: [...data.zones, ...slowZones], slabs: withSlowZones(slabs, slowZones, data.settings) };
}

/** A section may take away from where the robot can go, so one that is not known cannot be skipped. */
function checkSection(name: string): Section {
  const section = SECTIONS.find((known) => known === name);
  if (section) return section;
  throw new NavMeshError(
    MESH_FILE.newer,
    `the navmesh has a section ${show(name)}, which this program cannot read; update se2-navmesh`,
  );
}

function checkBuilt({ min, max }: Bounds): Bounds {
  const slab = (value: number, least: number) =>
    checkNumber('bad-mesh', 'built', value, { min: least, max: Infinity, unit: 'slabs', whole: true });
  return boundsFrom((axis) => [slab(min[axis], -Infinity), slab(max[axis], min[axis])]);
}

function readSlabs(words: Int32Array, count: number, data: Omit<MeshData, 'slabs'>, sections: Section[]): Slab[] {
  const { settings } = data;
  const slabs: Slab[] = [];
  let at = 0;
  const take = (length: number) => {
    if (!(length >= 0 && at + length <= words.length))
      throw damaged(MESH_FILE, `slab ${slabs.length} does not fit in it`);
    at += length;
    return words.subarray(at - length, at);
  };
  while (slabs.length < count) {
    const [x, y, z, polygonCount] = take(SLAB_HEADER_WORDS);
    const slab: Slab = { x, y, z, polygons: take(polygonCount * recordWords(settings.channels)) };
    for (const name of sections) {
      const records = take(take(1)[0]);
      if (records.length) Object.assign(slab, { [name]: records });
    }
    const isPlaced = !slabs.length || (compareSlabs(slabs.at(-1)!, slab) < 0 && isNear(slabs[0], slab, settings));
    const isSound = [hasSoundEntries, isWellFormed, hasSoundAttributes, hasSoundConfirmed].every((holds) =>
      holds(slab, data),
    );
    if (!isPlaced || !polygonCount || !isSound) throw damaged(MESH_FILE, `slab ${slabs.length} is malformed`);
    slabs.push(slab);
  }
  if (at !== words.length) throw damaged(MESH_FILE, 'its length does not match its contents');
  return slabs;
}

function isNear(a: Slab, b: Slab, { tileSize }: Settings): boolean {
  return Math.max(Math.abs(a.x - b.x), Math.abs(a.y - b.y)) * tileSize <= 2 * MAX_EXTENT_CELLS;
}

/** Whether the entries are in order, and each has some subchannels of a channel and a polygon that exist. */
function hasSoundEntries({ polygons, subchannels }: Slab, { robot, settings }: Omit<MeshData, 'slabs'>): boolean {
  if (!subchannels) return true;
  if (subchannels.length % ENTRY_WORDS) return false;
  const count = polygons.length / recordWords(settings.channels);
  for (let at = 0, last = 0; at < subchannels.length; at += ENTRY_WORDS) {
    const key = subchannels[at + KEY] >>> 0;
    if (key < last || polygonOfKey(key) >= count || channelOfKey(key) >= settings.channels) return false;
    if (!subchannels[at + BITS] || (!robot.crouch && flagsOfKey(key) & ONLY_CROUCHED)) return false;
    last = key;
  }
  return true;
}

/** Whether each polygon has an area inside the tile and some yaw, and the total area is possible. */
function isWellFormed({ polygons, subchannels }: Slab, { settings }: Omit<MeshData, 'slabs'>): boolean {
  const { tileSize, channels } = settings;
  const side = tileSize * SUBCELLS_ACROSS;
  const stride = recordWords(channels);
  let area = 0;
  for (let at = 0; at < polygons.length; at += stride) {
    const low = polygons[at + LOW_CORNER];
    const high = polygons[at + HIGH_CORNER];
    const width = cornerX(high) - cornerX(low);
    const depth = cornerY(high) - cornerY(low);
    if (width <= 0 || depth <= 0 || cornerX(high) > side || cornerY(high) > side) return false;
    area += width * depth;
    let any = 0;
    for (let word = at + CHANNEL_SET; word < at + stride; word++) any |= polygons[word];
    const lastWordBits = channels % 32;
    const hasStrayBits = lastWordBits > 0 && polygons[at + stride - 1] >>> lastWordBits !== 0;
    if (hasStrayBits || !(any || entriesOf(subchannels, at / stride).length)) return false;
  }
  // Storeys are a quarter of a cell apart at the very least.
  return area <= 4 * tileSize * side * side;
}

/** Whether each polygon has a speed, and is upright in some of its channels: in all, if the robot cannot crouch. */
function hasSoundAttributes({ polygons, attributes }: Slab, { robot, settings }: Omit<MeshData, 'slabs'>): boolean {
  if (!attributes) return true;
  const [stride, words] = [recordWords(settings.channels), attributeWords(settings.channels)];
  if (attributes.length / words !== polygons.length / stride) return false;
  for (let at = 0, record = 0; at < attributes.length; at += words, record += stride) {
    if (attributes[at + SPEED] < 1 || attributes[at + SPEED] > FULL_SPEED) return false;
    for (let word = 0; word < words - UPRIGHT_SET; word++) {
      const all = polygons[record + CHANNEL_SET + word];
      const upright = attributes[at + UPRIGHT_SET + word];
      if (upright & ~all || (!robot.crouch && upright !== all)) return false;
    }
  }
  return true;
}

/** Whether each polygon confirms only channels that it has, and upright only those that it has upright and confirms. */
function hasSoundConfirmed(
  { polygons, attributes, confirmed }: Slab,
  { robot, settings }: Omit<MeshData, 'slabs'>,
): boolean {
  if (!confirmed) return true;
  const [stride, words] = [recordWords(settings.channels), setWords(settings.channels)];
  if (confirmed.length / (2 * words) !== polygons.length / stride) return false;
  for (let polygon = 0; polygon < polygons.length / stride; polygon++) {
    for (let word = 0; word < words; word++) {
      const all = polygons[polygon * stride + CHANNEL_SET + word];
      const upright = attributes?.[polygon * (UPRIGHT_SET + words) + UPRIGHT_SET + word] ?? all;
      const sure = confirmed[2 * polygon * words + word];
      const sureUpright = confirmed[(2 * polygon + 1) * words + word];
      if (sure & ~all || sureUpright & ~(sure & upright) || (!robot.crouch && sureUpright !== sure)) return false;
    }
  }
  return true;
}
