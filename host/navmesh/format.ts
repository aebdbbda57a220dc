// The mesh file. docs/file-format.md specifies it.
import { type Bounds, boundsFrom } from '../base/bounds.ts';
import { NavMeshError } from '../base/errors.ts';
import { type FileKind, isKind, pack, unpack, WordReader } from '../base/file-container.ts';
import { checkNumber, show } from '../base/validate.ts';
import { NO_LIMIT } from '../robot/limits.ts';
import { resolveRobot } from '../robot/spec.ts';
import { checkLinks } from './links.ts';
import type { MeshData } from './mesh-data.ts';
import { resolveSettings, type Settings } from './settings.ts';
import { compareSlabs, MAX_EXTENT_CELLS, recordWords, type Section, SECTIONS, type Slab } from './slab.ts';
import { isSound } from './slab-checks.ts';
import { withSlowZones } from './slow-zones-migration.ts';
import { decodeRegions, encodeRegions } from './stored-regions.ts';
import { checkZones, type Zone } from './zones.ts';

/** The JSON in a mesh file. */
interface MeshText extends Omit<MeshData, 'slabs' | 'frontiers' | 'track'> {
  /** The sections that follow each slab's polygons, in order. */
  sections?: readonly string[];
  /** Whether the regions follow the slabs. */
  hasRoadmap?: boolean;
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

export function isMeshFile(bytes: Uint8Array): boolean {
  return isKind(MESH_FILE, bytes);
}

export function encodeMesh(data: MeshData): Uint8Array {
  const { robot, settings, slabs, zones, links, built } = data;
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
    hasRoadmap: slabs.length > 0 || undefined,
  };
  return pack(MESH_FILE, text, slabs.length, [...parts, ...encodeRegions(data)]);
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
    hasRoadmap: text.hasRoadmap === true,
    slowZones: checkZones(text.slowZones ?? []).filter(({ speed }) => speed),
  }));
  const { sections, hasRoadmap, slowZones, ...data } = value;
  const reader = new WordReader(MESH_FILE, words);
  const slabs = readSlabs(reader, count, data, sections.map(checkSection));
  if (hasRoadmap) decodeRegions(reader, { ...data, slabs });
  reader.checkEnd();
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

function readSlabs(reader: WordReader, count: number, data: Omit<MeshData, 'slabs'>, sections: Section[]): Slab[] {
  const { settings } = data;
  const slabs: Slab[] = [];
  while (slabs.length < count) {
    const [x, y, z, polygonCount] = [reader.next(), reader.next(), reader.next(), reader.next()];
    const slab: { -readonly [Key in keyof Slab]: Slab[Key] } = {
      x,
      y,
      z,
      polygons: reader.view(polygonCount * recordWords(settings.channels)),
    };
    for (const name of sections) {
      const length = reader.next();
      if (length) slab[name] = reader.view(length);
    }
    const isPlaced = !slabs.length || (compareSlabs(slabs.at(-1)!, slab) < 0 && isNear(slabs[0], slab, settings));
    if (!isPlaced || !polygonCount || !isSound(slab, data)) throw reader.damaged(`slab ${slabs.length} is malformed`);
    slabs.push(slab);
  }
  return slabs;
}

function isNear(a: Slab, b: Slab, { tileSize }: Settings): boolean {
  return Math.max(Math.abs(a.x - b.x), Math.abs(a.y - b.y)) * tileSize <= 2 * MAX_EXTENT_CELLS;
}
