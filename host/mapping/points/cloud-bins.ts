// A finished cloud, sorted into bins. This is where its metres become integers.
import { COLUMN } from '../../../engine/point-layout.ts';
import { boundsOf } from '../../base/bounds.ts';
import type { WeightedPoints } from '../../base/cloud.ts';
import { checkExtent } from '../../pipeline/tiles/quantize.ts';
import { tooLarge } from '../../pipeline/tiles/split-triangles.ts';
import { packPoint, type PointRun } from './classify.ts';
import { BIN_WIDTH, binKey, type PointGrid } from './grid.ts';

export interface CloudBin extends PointRun {
  x: number;
  y: number;
}

/** Heights are 32-bit integers, and so are their differences. */
export const MAX_HEIGHT = 2 ** 30;
/** Recent bins are remembered by the low bits of their places, since a cloud's next point is mostly near an earlier one. */
const CACHE_BITS = 5;

/** By `binKey`. */
export function binCloud(
  { points, attributes }: WeightedPoints,
  { columnSize, cellShift }: PointGrid,
): Map<number, CloudBin> {
  const scale = COLUMN / columnSize;
  const bounds = boundsOf(points);
  checkExtent(bounds, columnSize / 2 ** cellShift);
  if (Math.max(-bounds.min[2], bounds.max[2]) * scale >= MAX_HEIGHT)
    throw tooLarge('lies too far above or below the origin');

  const { bins, binOf, counts } = countByBin(points, scale);
  const words = new Int32Array((2 * points.length) / 3);
  const ends = new Int32Array(bins.length);
  let start = 0;
  bins.forEach((bin, number) => {
    ends[number] = start;
    bin.words = words.subarray(start, start + 2 * counts[number]);
    start += bin.words.length;
  });

  for (let point = 0; point < binOf.length; point++) {
    const at = ends[binOf[point]];
    ends[binOf[point]] = at + 2;
    const x = Math.floor(points[3 * point] * scale);
    const y = Math.floor(points[3 * point + 1] * scale);
    words[at] = packPoint(x, y, attributes ? attributes[point] : 1);
    words[at + 1] = Math.floor(points[3 * point + 2] * scale);
  }
  for (const bin of bins) Object.assign(bin, heightRangeOf(bin.words));
  return new Map(bins.map((bin) => [binKey(bin.x, bin.y), bin]));
}

export function heightRangeOf(words: Int32Array): Pick<PointRun, 'bottom' | 'top'> {
  let bottom = MAX_HEIGHT - 1;
  let top = -bottom;
  for (let at = 1; at < words.length; at += 2) {
    if (words[at] < bottom) bottom = words[at];
    if (words[at] > top) top = words[at];
  }
  return { bottom, top };
}

function countByBin(points: Float64Array, scale: number): { bins: CloudBin[]; binOf: Int32Array; counts: number[] } {
  const bins: CloudBin[] = [];
  const counts: number[] = [];
  const numbers = new Map<number, number>();
  const binOf = new Int32Array(points.length / 3);
  const mask = (1 << CACHE_BITS) - 1;
  // For each entry: a bin's x, y and number.
  const cache = new Int32Array(3 << (2 * CACHE_BITS)).fill(2 ** 31 - 1);
  for (let point = 0; point < binOf.length; point++) {
    const x = Math.floor(Math.floor(points[3 * point] * scale) / BIN_WIDTH) | 0;
    const y = Math.floor(Math.floor(points[3 * point + 1] * scale) / BIN_WIDTH) | 0;
    const entry = 3 * (((y & mask) << CACHE_BITS) | (x & mask));
    if (cache[entry] !== x || cache[entry + 1] !== y) {
      if (!numbers.has(binKey(x, y))) {
        numbers.set(binKey(x, y), bins.length);
        bins.push({ x, y, words: new Int32Array(0), bottom: 0, top: 0 });
        counts.push(0);
      }
      cache[entry] = x;
      cache[entry + 1] = y;
      cache[entry + 2] = numbers.get(binKey(x, y))!;
    }
    binOf[point] = cache[entry + 2];
    counts[binOf[point]]++;
  }
  return { bins, binOf, counts };
}
