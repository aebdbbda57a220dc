// The mesh file. docs/file-format.md specifies it.
import { SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { damaged, type FileKind, isKind, pack, unpack } from '../base/file-container.ts';
import { NO_LIMIT, type Robot } from '../robot/robot.ts';
import { resolveRobot } from '../robot/spec.ts';
import { resolveSettings, type Settings } from './settings.ts';
import {
  CHANNEL_SET,
  compareSlabs,
  cornerX,
  cornerY,
  HIGH_CORNER,
  LOW_CORNER,
  MAX_EXTENT_CELLS,
  recordWords,
  type Slab,
} from './slab.ts';
import { checkZone, type Zone } from './zones.ts';

/** What a mesh file stores. Portals, sectors and components are worked out from it. */
export interface MeshData {
  readonly robot: Robot;
  readonly settings: Settings;
  /** In the order of `compareSlabs`. */
  readonly slabs: readonly Slab[];
  readonly slowZones?: readonly Zone[];
}

const MESH_FILE: FileKind = {
  magic: 'SE2NAV\r\n',
  version: 2,
  name: 'navmesh',
  maker: 'se2nav build',
  damaged: 'bad-mesh',
  newer: 'newer-mesh',
};
const SLAB_HEADER_WORDS = 4;

export function isMeshFile(bytes: Uint8Array): boolean {
  return isKind(MESH_FILE, bytes);
}

export function encodeMesh({ robot, settings, slabs, slowZones }: MeshData): Uint8Array {
  const stride = recordWords(settings.channels);
  const parts = slabs.flatMap(({ x, y, z, polygons }) => [Int32Array.of(x, y, z, polygons.length / stride), polygons]);
  const text = { robot, settings, slowZones: slowZones?.length ? slowZones : undefined };
  return pack(MESH_FILE, text, slabs.length, parts);
}

export function decodeMesh(bytes: Uint8Array): MeshData {
  const { value, count, words } = unpack(MESH_FILE, bytes, ({ robot, settings, slowZones }: MeshData) => ({
    // Version 1 has no incline, and its polygons were made without that limit.
    robot: resolveRobot({ ...robot, maxIncline: robot.maxIncline ?? NO_LIMIT }),
    settings: resolveSettings(settings),
    slowZones: slowZones?.map(checkZone).filter(({ speed }) => speed),
  }));
  return { ...value, slabs: readSlabs(words, count, value.settings) };
}

function readSlabs(words: Int32Array, count: number, settings: Settings): Slab[] {
  const slabs: Slab[] = [];
  let at = 0;
  while (slabs.length < count) {
    const [x, y, z, polygons] = words.subarray(at, at + SLAB_HEADER_WORDS);
    const end = at + SLAB_HEADER_WORDS + polygons * recordWords(settings.channels);
    if (!(polygons > 0 && end <= words.length)) throw damaged(MESH_FILE, `slab ${slabs.length} does not fit in it`);
    const slab = { x, y, z, polygons: words.subarray(at + SLAB_HEADER_WORDS, end) };
    const isPlaced = !slabs.length || (compareSlabs(slabs.at(-1)!, slab) < 0 && isNear(slabs[0], slab, settings));
    if (!isPlaced || !isWellFormed(slab, settings)) throw damaged(MESH_FILE, `slab ${slabs.length} is malformed`);
    slabs.push(slab);
    at = end;
  }
  if (at !== words.length) throw damaged(MESH_FILE, 'its length does not match its contents');
  return slabs;
}

function isNear(a: Slab, b: Slab, { tileSize }: Settings): boolean {
  return Math.max(Math.abs(a.x - b.x), Math.abs(a.y - b.y)) * tileSize <= 2 * MAX_EXTENT_CELLS;
}

/** Whether each polygon has an area inside the tile and some channel, and the total area is possible. */
function isWellFormed({ polygons }: Slab, { tileSize, channels }: Settings): boolean {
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
    if (!any || hasStrayBits) return false;
  }
  // Storeys are a quarter of a cell apart at the very least.
  return area <= 4 * tileSize * side * side;
}
