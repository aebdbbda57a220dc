// Finds the ground that the points show outright, and measures their noise there.
import { TRODDEN } from '../evidence/point.ts';
import { LEAST_NOISE, MOST_NOISE, NOISE_BOUND, SAME_THING } from '../sensor-model.ts';
import { ALL_QUARTERS, THIN } from './clusters.ts';
import { LOWEST_ROOM } from './fill.ts';
import { DENSE, MEASURED, NO_GROUND, OVERHANG, TRACK } from './grounds.ts';
import type { Site } from './site.ts';

/** A median needs so many values to tell noise from a step. Where a ground's own neighbours are fewer, theirs count too. */
const LEAST_NEIGHBOURS = 5;

/** A cluster is ground if it is thin, and has room over it. */
export function findMeasuredGround(site: Site): void {
  const { window, clusters, grounds, limits } = site;
  const room = Math.min(2 * SAME_THING, limits.leastHeight);
  for (let column = 0; column < window.columns; column++) {
    const first = clusters.first[column];
    const end = clusters.end[column];
    for (let cluster = first; cluster < end; cluster++) {
      const bottom = clusters.bottom[cluster];
      const top = clusters.top[cluster];
      const flags = clusters.flags[cluster];
      if (!(flags & THIN)) continue;
      if (cluster + 1 < end && clusters.bottom[cluster + 1] - top < room) continue;
      const overhang = cluster > first && bottom - clusters.top[cluster - 1] < LOWEST_ROOM ? OVERHANG : 0;
      const track = flags & TRODDEN ? TRACK : 0;
      const dense = (flags & ALL_QUARTERS) === ALL_QUARTERS ? DENSE : 0;
      grounds.add(column, clusters.mean[cluster], clusters.spread[cluster], MEASURED | overhang | track | dense, 0);
    }
  }
  smooth(site);
}

/** Moves each ground to the median of its neighbours, which keeps steps sharp, as far as the noise around it explains. */
function smooth({ window, grounds, limits, scratch }: Site): void {
  const { count, height, noise } = grounds;
  const offsets = offsetsByRing(window.width);
  const neighbours = scratch.uninitialized('neighbours', offsets.length * count);
  const starts = scratch.uninitialized('neighbour starts', count + 1);
  const medians = scratch.uninitialized('median heights', count);
  const scatter = scratch.uninitialized('scatter', count);
  starts[0] = 0;
  for (let ground = 0, end = 0; ground < count; ground++) {
    for (let i = 0; i < offsets.length && (i !== 9 || end - starts[ground] < LEAST_NEIGHBOURS); i++) {
      neighbours[end] = grounds.beside(ground, offsets[i], limits.climb);
      if (neighbours[end] !== NO_GROUND) end++;
    }
    starts[ground + 1] = end;
    medians[ground] = medianOf(height, neighbours, starts[ground], end);
    scatter[ground] = Math.sqrt(noise[ground] ** 2 + (height[ground] - medians[ground]) ** 2);
  }
  for (let ground = 0; ground < count; ground++) {
    const typical = medianOf(scatter, neighbours, starts[ground], starts[ground + 1]);
    noise[ground] = Math.min(Math.max(typical, LEAST_NOISE), MOST_NOISE);
    if (Math.abs(medians[ground] - height[ground]) <= NOISE_BOUND * noise[ground]) height[ground] = medians[ground];
  }
}

const sorted = new Int32Array(25);

/** Of the values of some grounds, which are listed from `first` up to `end`. */
function medianOf(values: Int32Array, grounds: Int32Array, first: number, end: number): number {
  const length = end - first;
  for (let i = 0; i < length; i++) {
    const value = values[grounds[first + i]];
    let at = i;
    for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
    sorted[at] = value;
  }
  return (sorted[(length - 1) >> 1] + sorted[length >> 1]) >> 1;
}

/** To the 5 × 5 columns around one. The inner nine come first. */
function offsetsByRing(width: number): Int32Array {
  const places = Array.from({ length: 25 }, (_, i) => [(i % 5) - 2, Math.floor(i / 5) - 2]);
  places.sort((a, b) => Math.hypot(...a) - Math.hypot(...b));
  return Int32Array.from(places, ([x, y]) => y * width + x);
}
