// Finds the ground that the points show outright, and measures their noise there.
import { PRIOR, TRODDEN } from '../evidence/point.ts';
import { LEAST_NOISE, LOWEST_ROOM, MOST_NOISE, NOISE_BOUND, SAME_THING } from '../sensor-model.ts';
import { ALL_QUARTERS, THIN } from './intervals.ts';
import { DENSE, MEASURED, NO_GROUND, ON_PRIOR, OVERHANG, TRACK } from './grounds.ts';
import type { Site } from './site.ts';

/**
 * A median needs so many values to tell noise from a step. Where a sparse ground's own neighbours are fewer, theirs
 * count too. A dense one lacks neighbours only at an edge, and what lies beyond that says nothing of it.
 */
const LEAST_NEIGHBOURS = 5;
const NEAR_PAIRS = 4;
/** In columns: maps are saved with their points up to this far apart. */
const UNDERSIDE_SPACING = 3;

/** An interval is ground if it is thin, and has room over it. */
export function findMeasuredGround(site: Site): void {
  const { window, intervals, grounds, limits } = site;
  const room = Math.min(2 * SAME_THING, limits.leastHeight);
  for (let column = 0; column < window.columns; column++) {
    const first = intervals.first[column];
    const end = intervals.end[column];
    for (let interval = first; interval < end; interval++) {
      const bottom = intervals.bottom[interval];
      const top = intervals.top[interval];
      const flags = intervals.flags[interval];
      if (!(flags & THIN)) continue;
      if (interval + 1 < end && intervals.bottom[interval + 1] - top < room) continue;
      const overhang = isOverSurface(site, column, bottom) ? OVERHANG : 0;
      const origin = (flags & TRODDEN ? TRACK : 0) | (flags & PRIOR ? ON_PRIOR : 0);
      const dense = (flags & ALL_QUARTERS) === ALL_QUARTERS ? DENSE : 0;
      if (!dense && isBesideWall(site, column, intervals.mean[interval])) continue;
      grounds.add(
        column,
        intervals.mean[interval],
        intervals.spread[interval],
        MEASURED | overhang | origin | dense,
        0,
      );
    }
  }
  smooth(site);
}

/** Whether a level surface lies close under a height on all sides, as a deck's underside does and a trench's bottom does not. */
function isOverSurface({ window, intervals }: Site, column: number, height: number): boolean {
  for (const side of window.sides) {
    let isFound = false;
    for (let other = column + side, left = UNDERSIDE_SPACING; left && !isFound; other += side, left--) {
      const below = intervals.meeting(other, height - LOWEST_ROOM, height);
      isFound = below >= 0 && intervals.top[below] < height - SAME_THING && (intervals.flags[below] & THIN) !== 0;
    }
    if (!isFound) return false;
  }
  return true;
}

/** A few points beside a wall may be its noise. If they are ground, that will spread to them from more of it. */
function isBesideWall({ window, intervals, limits }: Site, column: number, height: number): boolean {
  for (const side of window.sides) {
    const other = intervals.meeting(column + side, height, height);
    if (other >= 0 && intervals.top[other] - intervals.bottom[other] > limits.climb + SAME_THING) return true;
  }
  return false;
}

/**
 * Moves each ground to the median of its neighbours, which keeps steps sharp. It goes as far as the noise around it explains,
 * or in a finished cloud as far as its own points reach. That has been thinned, so its outliers weigh as much as its floor.
 */
function smooth({ window, intervals, grounds, limits, scratch }: Site): void {
  const { count, height, noise } = grounds;
  const offsets = offsetsOfPairs(window.width);
  const reach = Math.max(limits.climb, SAME_THING);
  const neighbours = scratch.uninitialized('neighbours', (1 + 2 * offsets.length) * count);
  const starts = scratch.uninitialized('neighbour starts', count + 1);
  const medians = scratch.uninitialized('median heights', count);
  const scatter = scratch.uninitialized('scatter', count);
  starts[0] = 0;
  for (let ground = 0, end = 0; ground < count; ground++) {
    neighbours[end++] = ground;
    const least = grounds.flags[ground] & DENSE ? 0 : LEAST_NEIGHBOURS;
    // Only neighbours that face each other count, or the median would slide along a slope.
    for (let i = 0; i < offsets.length && (i !== NEAR_PAIRS || end - starts[ground] < least); i++) {
      neighbours[end] = grounds.beside(ground, offsets[i], reach);
      neighbours[end + 1] = grounds.beside(ground, -offsets[i], reach);
      if (neighbours[end] !== NO_GROUND && neighbours[end + 1] !== NO_GROUND) end += 2;
    }
    starts[ground + 1] = end;
    medians[ground] = medianOf(height, neighbours, starts[ground], end);
    scatter[ground] = Math.sqrt(noise[ground] ** 2 + (height[ground] - medians[ground]) ** 2);
  }
  for (let ground = 0; ground < count; ground++) {
    const first = starts[ground];
    const end = starts[ground + 1];
    noise[ground] = Math.min(Math.max(medianOf(scatter, neighbours, first, end), LEAST_NOISE), MOST_NOISE);
    const own = intervals.meeting(grounds.column[ground], height[ground], height[ground]);
    const isFlat = grounds.flags[ground] & ON_PRIOR && intervals.top[own] - intervals.bottom[own] <= SAME_THING;
    const [low, high] = isFlat ? [intervals.bottom[own], intervals.top[own]] : [height[ground], height[ground]];
    if (Math.max(low - medians[ground], medians[ground] - high) <= NOISE_BOUND * noise[ground])
      height[ground] = medians[ground];
  }
}

const sorted = new Int32Array(25);

/** Of the values of an odd number of grounds, which are listed from `first` up to `end`. */
function medianOf(values: Int32Array, grounds: Int32Array, first: number, end: number): number {
  const length = end - first;
  for (let i = 0; i < length; i++) {
    const value = values[grounds[first + i]];
    let at = i;
    for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
    sorted[at] = value;
  }
  return sorted[length >> 1];
}

/** To half of the 5 × 5 columns around one, the nearest first. The others lie opposite. */
function offsetsOfPairs(width: number): Int32Array {
  const places = Array.from({ length: 12 }, (_, i) => [(i % 5) - 2, Math.floor(i / 5) - 2]);
  places.sort((a, b) => Math.hypot(...a) - Math.hypot(...b));
  return Int32Array.from(places, ([x, y]) => y * width + x);
}
