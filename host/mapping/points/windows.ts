// Covers the bins that need work with windows that the point kernels can take whole.
import type { BinRange, PointSource } from './classify.ts';
import { binKey } from './grid.ts';

export interface BinPlace {
  x: number;
  y: number;
}

/** A window is at most this many bins along a side. */
const WINDOW_BINS = 16;
/** A window with more points is halved, to bound the memory that it takes. */
const MANY_POINTS = 1 << 21;

/** The places, and the eight around each: all whose geometry the points there can change. */
export function withNeighbours(places: Iterable<BinPlace>): BinPlace[] {
  const all = new Map<number, BinPlace>();
  for (const { x, y } of places) {
    for (let dy = -1; dy <= 1; dy++) {
      for (let dx = -1; dx <= 1; dx++) all.set(binKey(x + dx, y + dy), { x: x + dx, y: y + dy });
    }
  }
  return [...all.values()];
}

/** Ranges that do not overlap. */
export function windowsOver(places: BinPlace[], pointsIn: PointSource['pointsIn']): BinRange[] {
  if (!places.length) return [];
  const range = rangeOf(places);
  const side = Math.max(range.east - range.west, range.north - range.south);
  const points = places.reduce((sum, { x, y }) => sum + (pointsIn(x, y)?.words.length ?? 0) / 2, 0);
  if (places.length === 1 || (side <= WINDOW_BINS && points <= MANY_POINTS)) return [range];
  return halvesOf(places).flatMap((half) => windowsOver(half, pointsIn));
}

/** Cuts two or more places across their longer side. */
export function halvesOf<Place extends BinPlace>(places: Place[]): [Place[], Place[]] {
  const { west, south, east, north } = rangeOf(places);
  const isLow = ({ x, y }: BinPlace) => (east - west > north - south ? 2 * x < west + east : 2 * y < south + north);
  return [places.filter(isLow), places.filter((place) => !isLow(place))];
}

function rangeOf(places: BinPlace[]): BinRange {
  const range = { west: Infinity, south: Infinity, east: -Infinity, north: -Infinity };
  for (const { x, y } of places) {
    range.west = Math.min(range.west, x);
    range.south = Math.min(range.south, y);
    range.east = Math.max(range.east, x + 1);
    range.north = Math.max(range.north, y + 1);
  }
  return range;
}
