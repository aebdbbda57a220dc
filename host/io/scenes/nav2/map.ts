// A map of Nav2's map server: a YAML file, and the image that it names.
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { checkChoice, checkNumber, type Range, show } from '../../../base/validate.ts';
import { badScene } from '../../binary.ts';
import { readText, withFile } from '../../files.ts';
import { parseYaml } from '../../yaml.ts';
import type { FileModel, Trust } from '../model.ts';
import { extrude, type FreeGrid } from './extrude.ts';
import { type MapImage, readMapImage } from './image.ts';

const MODES = ['trinary', 'scale', 'raw'] as const;

export interface MapFile extends Pick<FreeGrid, 'resolution' | 'origin'> {
  image: string;
  mode: (typeof MODES)[number];
  negate: boolean;
  freeThreshold: number;
  occupiedThreshold: number;
}

/** The values of a `nav_msgs/OccupancyGrid`. Those between free and occupied are percentages. */
export const FREE = 0;
export const OCCUPIED = 100;
export const UNKNOWN = -1;
/** The grey in which map savers draw unknown space. */
const UNKNOWN_GREY = 205;

const RESOLUTION = { min: 1e-4, max: 100, unit: 'metres in a pixel' };
const THRESHOLD = { min: 0, max: 1, unit: 'probability' };
const COORDINATE = { min: -1e9, max: 1e9, unit: 'metres, or radians for the yaw' };

export async function readNav2Map(file: string, trust: Trust): Promise<FileModel> {
  if (trust === 'upload')
    throw badScene('a Nav2 map names an image, and an upload must hold all its data; use se2nav build');
  const { map, image } = await readMapFiles(file);
  const { free, notes } = freeCellsOf(image, map);
  if (!free.includes(1)) throw badScene('none of its pixels is free; check negate, free_thresh and mode');
  const model = extrude({ ...map, width: image.width, height: image.height, free });
  return { ...model, isWorldFrame: true, notes };
}

export async function readMapFiles(file: string): Promise<{ map: MapFile; image: MapImage }> {
  const map = parseMapFile(await parseYaml(await readText(file), 'bad-scene'), file);
  return { map, image: await withFile(map.image, () => readMapImage(map.image)) };
}

function parseMapFile(document: unknown, file: string): MapFile {
  const fields: Record<string, unknown> = { ...(document as object) };
  if (fields.rosbag2_bagfile_information)
    throw badScene(`this describes a recording; build from it with: se2nav stream ${dirname(file)}`);
  if (typeof fields.image !== 'string' || !fields.image || fields.image.includes('\0'))
    throw badScene('it names no image, so it is not a Nav2 map; give the YAML file that was saved with the map');
  if (!Array.isArray(fields.origin) || fields.origin.length !== 3)
    throw badScene(`origin is ${show(fields.origin)}; give [x, y, yaw]`);

  const [x, y, yaw] = fields.origin.map((value, i) => numberFrom(`origin[${i}]`, value, COORDINATE));
  const image = fields.image.replace(/^~(?=\/)/, homedir);
  const mode = typeof fields.mode === 'string' ? fields.mode.toLowerCase() : fields.mode;
  return {
    image: isAbsolute(image) ? image : join(dirname(file), image),
    resolution: numberFrom('resolution', fields.resolution, RESOLUTION),
    origin: { x, y, yaw },
    mode: checkChoice('bad-scene', 'mode', mode ?? 'trinary', MODES),
    negate: negateFrom(fields.negate),
    freeThreshold: numberFrom('free_thresh', fields.free_thresh, THRESHOLD),
    occupiedThreshold: numberFrom('occupied_thresh', fields.occupied_thresh, THRESHOLD),
  };
}

/** The map server takes a number in quotes too. */
function numberFrom(name: string, value: unknown, range: Range): number {
  const isQuoted = typeof value === 'string' && value.trim() !== '' && Number.isFinite(Number(value));
  return checkNumber('bad-scene', name, isQuoted ? Number(value) : value, range);
}

function negateFrom(value: unknown): boolean {
  const text = typeof value === 'object' ? '' : String(value);
  if (/^(0|false|no|off)$/i.test(text)) return false;
  if (/^(1|true|yes|on)$/i.test(text)) return true;
  throw badScene(`negate is ${show(value)}; give 0, or 1 if black is free`);
}

function freeCellsOf(image: MapImage, map: MapFile): { free: Uint8Array; notes: string[] } {
  const { width, height } = image;
  const free = new Uint8Array(width * height);
  let freeGreys = 0;
  let partlyOccupied = 0;
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const shade = image.shadeAt(column, row);
      const occupancy = occupancyOf(shade, image.isOpaqueAt(column, row), map);
      if (occupancy > FREE && occupancy < OCCUPIED) partlyOccupied++;
      if (occupancy !== FREE) continue;
      free[(height - 1 - row) * width + column] = 1;
      if (Math.round(255 * shade) === UNKNOWN_GREY) freeGreys++;
    }
  }

  const notes: string[] = [];
  if (freeGreys) {
    const remedy = 'if they are unknown space, set free_thresh to 0.196 and mode to trinary';
    notes.push(`${freeGreys} grey pixels count as free, as they do in Nav2 with these thresholds; ${remedy}`);
  }
  if (partlyOccupied) notes.push(`${partlyOccupied} pixels are partly occupied, and count as obstacles`);
  return { free, notes };
}

export function occupancyOf(shade: number, isOpaque: boolean, map: MapFile): number {
  if (map.mode === 'raw') {
    const value = Math.round(255 * shade);
    return value <= OCCUPIED ? value : UNKNOWN;
  }
  if (!isOpaque) return UNKNOWN;
  const probability = map.negate ? shade : 1 - shade;
  if (probability > map.occupiedThreshold) return OCCUPIED;
  if (probability < map.freeThreshold) return FREE;
  // As in Nav2, a threshold of 1 still leaves black occupied.
  if (probability === map.occupiedThreshold) return OCCUPIED;
  if (map.mode === 'trinary') return UNKNOWN;
  return Math.round((OCCUPIED * (probability - map.freeThreshold)) / (map.occupiedThreshold - map.freeThreshold));
}
