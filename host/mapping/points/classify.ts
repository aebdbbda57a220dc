// Runs the point kernels on a window of bins, and files their results by bin.
import { type Backend, timed, type Timings } from '../../../engine/contract.ts';
import {
  type PointBatch,
  pointParamsOf,
  type PointResults,
  type PointSettings,
} from '../../../engine/point-contract.ts';
import {
  ATTRIBUTES,
  GROUND_POINT,
  GROUND_WORDS,
  KEPT,
  MAX_GROUNDS,
  POINT_WORDS,
  ROLE_SHIFT,
  STRAY_POINT,
} from '../../../engine/point-layout.ts';
import type { Scratch } from '../../pipeline/scratch.ts';
import { closeChanceHoles, type Ground } from './chance-holes.ts';
import { BIN, BIN_WIDTH, BIN_WIDTH_SHIFT } from './grid.ts';

/** A bin's points. Each is two words: its x, y and attributes as `packPoint` has them, and its z. */
export interface PointRun {
  words: Int32Array;
  /** The least and the greatest z. */
  bottom: number;
  top: number;
}

/** Bins from `west` up to `east`, and from `south` up to `north`. */
export interface BinRange {
  west: number;
  south: number;
  east: number;
  north: number;
}

/** What the robot finds in a bin. Positions are from the bin's corner, except z. */
export interface BinGeometry {
  x: number;
  y: number;
  /** For each ground, in the order of the columns: its column (16 · row + place in the row), its height and its info. */
  grounds: Int32Array;
  /** x, y and z for each point that may be in the way. Denoising can move one just outside the bin. */
  obstacles: Int32Array;
  strays: number;
}

export const BIN_GROUND_WORDS = 3;

export interface PointSource {
  settings: PointSettings;
  pointsIn(x: number, y: number): PointRun | undefined;
  /** Whether a bin's points are all to be kept as obstacles, since there may be other ground among them. */
  keepsAllIn(x: number, y: number): boolean;
}

export interface PointContext {
  backend: Pick<Backend, 'classifyPoints'>;
  scratch: Scratch;
  timings: Timings;
}

const ATTRIBUTE_SHIFT = 2 * BIN_WIDTH_SHIFT;

export function packPoint(x: number, y: number, attributes: number): number {
  return (x & (BIN_WIDTH - 1)) | ((y & (BIN_WIDTH - 1)) << BIN_WIDTH_SHIFT) | (attributes << ATTRIBUTE_SHIFT);
}

export function unpackX(packed: number): number {
  return packed & (BIN_WIDTH - 1);
}

export function unpackY(packed: number): number {
  return (packed >> BIN_WIDTH_SHIFT) & (BIN_WIDTH - 1);
}

export function unpackAttributes(packed: number): number {
  return packed >>> ATTRIBUTE_SHIFT;
}

/** The geometry of the bins in a range that have any. It depends on their points and on those of the bins around. */
export async function classifyBins(
  range: BinRange,
  source: PointSource,
  context: PointContext,
): Promise<BinGeometry[]> {
  const window = { west: range.west - 1, south: range.south - 1, east: range.east + 1, north: range.north + 1 };
  const { batch, bottom } = timed(context.timings, 'points', () => sortWindow(window, source, context.scratch));
  if (!batch.points.length) return [];
  const results = await context.backend.classifyPoints(batch, context.timings);

  return timed(context.timings, 'points', () => {
    const closed = closeChanceHoles(batch, results);
    const bins: BinGeometry[] = [];
    for (let y = range.south; y < range.north; y++) {
      for (let x = range.west; x < range.east; x++) {
        const corner = { x: x - window.west, y: y - window.south, z: bottom };
        const bin = {
          x,
          y,
          grounds: groundsOf(batch, results, closed, corner, context.scratch),
          ...obstaclesOf(batch, results, corner, context.scratch),
        };
        if (bin.grounds.length || bin.obstacles.length || bin.strays) bins.push(bin);
      }
    }
    return bins;
  });
}

/** The batch is valid until `scratch` is next used for this. Its heights count from `bottom`. */
function sortWindow(window: BinRange, source: PointSource, scratch: Scratch): { batch: PointBatch; bottom: number } {
  const runs: { x: number; y: number; words: Int32Array; kept: number }[] = [];
  let count = 0;
  let lowest = Infinity;
  let top = -Infinity;
  for (let y = window.south; y < window.north; y++) {
    for (let x = window.west; x < window.east; x++) {
      const run = source.pointsIn(x, y);
      if (!run?.words.length) continue;
      const kept = source.keepsAllIn(x, y) ? KEPT : 0;
      runs.push({ x: (x - window.west) * BIN_WIDTH, y: (y - window.south) * BIN_WIDTH, words: run.words, kept });
      count += run.words.length / 2;
      lowest = Math.min(lowest, run.bottom);
      top = Math.max(top, run.top);
    }
  }
  // Voxels must lie alike in every window.
  const bottom = lowest & -BIN_WIDTH;

  const shape = {
    columnsX: (window.east - window.west) * BIN,
    columnsY: (window.north - window.south) * BIN,
    settings: source.settings,
  };
  const wasm = scratch.wasm('sort points');
  const params = wasm.copyIn(pointParamsOf(shape));
  const lengths = {
    pointStarts: shape.columnsX * shape.columnsY + 1,
    points: count * POINT_WORDS,
    spare: count * POINT_WORDS,
  };
  const buffers = wasm.allocate(lengths);
  const points = wasm.view(buffers.points);
  let at = 0;
  for (const { x, y, words, kept } of runs) {
    for (let i = 0; i < words.length; i += 2, at += POINT_WORDS) {
      points[at] = x + unpackX(words[i]);
      points[at + 1] = y + unpackY(words[i]);
      points[at + 2] = words[i + 1] - bottom;
      points[at + ATTRIBUTES] = unpackAttributes(words[i]) | kept;
    }
  }
  const merged = wasm.kernels.sortPoints({ params, count, top: top - bottom, ...buffers });
  const sorted = { points: points.subarray(0, merged * POINT_WORDS), pointStarts: wasm.view(buffers.pointStarts) };
  return { batch: { ...shape, ...sorted }, bottom };
}

/** A bin's place in the window, in bins, and the height at which the window's begin. */
interface Corner {
  x: number;
  y: number;
  z: number;
}

function groundsOf(
  { columnsX, columnsY }: PointBatch,
  results: PointResults,
  closed: Map<number, Ground[]>,
  corner: Corner,
  scratch: Scratch,
): Int32Array {
  const { groundCounts, grounds } = results;
  const stride = columnsX * columnsY * GROUND_WORDS;
  const found = scratch.uninitialized('bin', BIN * BIN * BIN_GROUND_WORDS * 2 * MAX_GROUNDS);
  let end = 0;
  for (let place = 0; place < BIN * BIN; place++) {
    const column = (corner.y * BIN + Math.floor(place / BIN)) * columnsX + corner.x * BIN + (place % BIN);
    for (let at = column * GROUND_WORDS, left = groundCounts[column]; left > 0; left--, at += stride) {
      found[end++] = place;
      found[end++] = grounds[at] + corner.z;
      found[end++] = grounds[at + 1];
    }
    for (const { height, info } of closed.get(column) ?? []) {
      found[end++] = place;
      found[end++] = height + corner.z;
      found[end++] = info;
    }
  }
  return found.slice(0, end);
}

function obstaclesOf(
  { columnsX, points, pointStarts }: PointBatch,
  { obstacles }: PointResults,
  corner: Corner,
  scratch: Scratch,
): Pick<BinGeometry, 'obstacles' | 'strays'> {
  const found = scratch.uninitialized('bin', points.length);
  let end = 0;
  let strays = 0;
  for (let row = corner.y * BIN; row < (corner.y + 1) * BIN; row++) {
    const first = row * columnsX + corner.x * BIN;
    for (let at = pointStarts[first] * POINT_WORDS; at < pointStarts[first + BIN] * POINT_WORDS; at += POINT_WORDS) {
      const role = obstacles[at + ATTRIBUTES] >> ROLE_SHIFT;
      if (role === STRAY_POINT) strays++;
      if (role < GROUND_POINT || role === STRAY_POINT) continue;
      found[end++] = obstacles[at] - corner.x * BIN_WIDTH;
      found[end++] = obstacles[at + 1] - corner.y * BIN_WIDTH;
      found[end++] = obstacles[at + 2] + corner.z;
    }
  }
  return { obstacles: found.slice(0, end), strays };
}
