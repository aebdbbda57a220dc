// The masks of Nav2's keep-out and speed filters, as zones. A mask is saved as a map is, and holds for every storey.
import { count } from '../../../base/format.ts';
import type { Point2 } from '../../../base/polygon.ts';
import { forEachRectangle } from '../../../base/raster-runs.ts';
import type { Zone } from '../../../navmesh/zones.ts';
import { withFile } from '../../files.ts';
import { FREE, type MapFile, OCCUPIED, occupancyOf, readMapFiles, UNKNOWN } from './map.ts';

export interface Mask {
  zones: Zone[];
  /** What was left out, and why. */
  notes: string[];
}

/** A pixel's value times `multiplier`, plus `base`, is its speed limit. `fullSpeed` is the robot's, in the same unit. */
export interface SpeedScale {
  base: number;
  multiplier: number;
  fullSpeed: number;
}

/** A mask's values, in rows from the bottom, and how many pixels have each. */
interface Grid extends Pick<MapFile, 'resolution' | 'origin'> {
  width: number;
  height: number;
  values: Int8Array;
  counts: Map<number, number>;
}

/** Only occupied pixels are lethal in Nav2. */
export async function readKeepOutMask(file: string): Promise<Mask> {
  const grid = await readGrid(file);
  const zones = zonesIn(grid, (value) => (value === OCCUPIED ? 0 : 1));
  const costly = pixelsWhere(grid, (value) => value > FREE && value < OCCUPIED);
  const notes: string[] = [];
  if (costly) {
    const remedy = 'to have the robot prefer other ground, give the file to --speed-mask too';
    notes.push(`${count(costly)} pixels are partly occupied, and stay open as they do in Nav2; ${remedy}`);
  }
  if (!zones.length)
    notes.push('none of its pixels is occupied, so it forbids nothing; check negate and the thresholds');
  return { zones, notes };
}

/** As in Nav2, a free or unknown pixel has no limit, and neither has one whose limit comes to 0 or less. */
export async function readSpeedMask(file: string, { base, multiplier, fullSpeed }: SpeedScale): Promise<Mask> {
  const grid = await readGrid(file);
  const shareOf = (value: number) => (value > FREE ? +((base + multiplier * value) / fullSpeed).toFixed(6) : 1);
  const zones = zonesIn(grid, (value) => (shareOf(value) > 0 ? shareOf(value) : 1));
  const stopped = pixelsWhere(grid, (value) => shareOf(value) <= 0);
  const unknown = pixelsWhere(grid, (value) => value === UNKNOWN);
  const notes: string[] = [];
  if (stopped) {
    const remedy = 'to forbid them, use --keep-out-mask';
    notes.push(`${count(stopped)} pixels come to a speed of 0 or less, which is no limit in Nav2 or here; ${remedy}`);
  }
  if (unknown)
    notes.push(`${count(unknown)} pixels are unknown, and have no limit; for greys to count, set mode to scale`);
  if (!zones.length) notes.push('none of its pixels slows the robot; check its mode and --speed-filter');
  return { zones, notes };
}

async function readGrid(file: string): Promise<Grid> {
  const { map, image } = await withFile(file, () => readMapFiles(file));
  const { width, height } = image;
  const values = new Int8Array(width * height);
  const counts = new Map<number, number>();
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const value = occupancyOf(image.shadeAt(column, row), image.isOpaqueAt(column, row), map);
      values[(height - 1 - row) * width + column] = value;
      if (value !== FREE) counts.set(value, (counts.get(value) ?? 0) + 1);
    }
  }
  return { ...map, width, height, values, counts };
}

function pixelsWhere({ counts }: Grid, holds: (value: number) => boolean): number {
  return [...counts].reduce((sum, [value, pixels]) => sum + (holds(value) ? pixels : 0), 0);
}

/** Rectangles over the pixels whose speed is under 1. */
function zonesIn(
  { width, height, values, counts, resolution, origin }: Grid,
  speedOf: (value: number) => number,
): Zone[] {
  const [cos, sin] = [resolution * Math.cos(origin.yaw), resolution * Math.sin(origin.yaw)];
  // To the micrometre, since zones are saved as text.
  const corner = (column: number, row: number): Point2 => [
    +(origin.x + cos * column - sin * row).toFixed(6),
    +(origin.y + sin * column + cos * row).toFixed(6),
  ];
  const hindering = new Set([...counts.keys()].filter((value) => speedOf(value) < 1));
  const valueAt = (column: number, row: number) => {
    const value = row < height ? values[row * width + column] : FREE;
    return value !== FREE && hindering.has(value) ? value : 0;
  };
  const zones: Zone[] = [];
  forEachRectangle(width, height, valueAt, (left, right, bottom, top) => {
    const outline = [corner(left, bottom), corner(right, bottom), corner(right, top), corner(left, top)];
    zones.push({ outline, speed: speedOf(valueAt(left, bottom)) });
  });
  return zones;
}
