// Slow and forbidden ground as *labelled areas*, which are level rectangles, and as the markings that a build takes.
import { groupBy } from '../../base/arrays.ts';
import type { Bounds } from '../../base/bounds.ts';
import type { Marking } from '../../base/marking.ts';
import { forEachRectangle } from '../../base/raster-runs.ts';
import type { Bin } from '../evidence/bin.ts';
import { BIN, BIN_COLUMNS, BIN_SHIFT, type BinPlace, COLUMN, COLUMN_SIZE, UNITS_A_METRE } from '../evidence/grid.ts';
import { labelAt, POINT_WORDS } from '../evidence/point.ts';
import { NO_GROUND } from './grounds.ts';
import { NearbyLabels } from './nearby-labels.ts';
import type { Site } from './site.ts';

/** The box, in metres, in which ground has a label. */
export interface LabelledArea extends Bounds {
  label: number;
}

/** In quarters of columns. */
const SIDE = 2 * BIN;
/** A rectangle ends this share of a quarter short of its edges, so as not to touch the cells beyond them. */
const INSET = 0.05;

export function labelledAreasIn(bin: BinPlace, site: Site): LabelledArea[] {
  const { bins } = site.window;
  const { speeds } = bins.labels;
  const isMarked = ({ x, y, points, end }: Bin) => {
    if (Math.abs(x - bin.x) > 1 || Math.abs(y - bin.y) > 1) return false;
    for (let at = 0; at < end; at += POINT_WORDS) if (speeds[labelAt(points, at)] < 1) return true;
    return false;
  };
  if (speeds.every((speed) => speed === 1) || !site.window.held.some(isMarked)) return [];

  const labelledAreas: LabelledArea[] = [];
  const reach = reachOf(site) / UNITS_A_METRE;
  const metres = (bins: number, quarters: number) => ((bins * SIDE + quarters) * COLUMN_SIZE) / 2;
  for (const [level, labels] of labelsByLevel(bin, site)) {
    const labelOf = (x: number, y: number) => (y < SIDE ? labels[y * SIDE + x] : 0);
    forEachRectangle(SIDE, SIDE, labelOf, (left, right, bottom, top) =>
      labelledAreas.push({
        label: labelOf(left, bottom),
        min: [metres(bin.x, left + INSET), metres(bin.y, bottom + INSET), level * COLUMN_SIZE - reach],
        max: [metres(bin.x, right - INSET), metres(bin.y, top - INSET), level * COLUMN_SIZE + reach],
      }),
    );
  }
  return labelledAreas;
}

/** Those that only one of two lists has. */
export function changedAreas(before: LabelledArea[], after: LabelledArea[]): Bounds[] {
  const alike = groupBy([...before, ...after], ({ label, min, max }) => `${label} ${min} ${max}`);
  return [...alike.values()].filter(({ length }) => length === 1).flat();
}

/** One marking for each share under 1 that an area has. `speeds` are by label. */
export function markingsOf(labelledAreas: LabelledArea[], speeds: ArrayLike<number>): Marking[] {
  const slow = labelledAreas.filter(({ label }) => speeds[label] < 1);
  return Array.from(
    groupBy(slow, ({ label }) => speeds[label]),
    ([speed, own]) => {
      const triangles = new Float64Array(18 * own.length);
      own.forEach(({ min: [x0, y0, bottom], max: [x1, y1, top] }, i) => {
        const z = (bottom + top) / 2;
        triangles.set([x0, y0, z, x1, y0, z, x1, y1, z, x0, y0, z, x1, y1, z, x0, y1, z], 18 * i);
      });
      const reach = Math.round(((own[0].max[2] - own[0].min[2]) / 2) * UNITS_A_METRE) / UNITS_A_METRE;
      return { triangles, speed, below: reach, above: reach };
    },
  );
}

/** In units, up and down. An area's height is rounded to a layer, and a cell of the mesh may have a step in it. */
function reachOf({ limits }: Site): number {
  return Math.max(limits.climb, limits.cellRise) + COLUMN / 2;
}

/** For each height in whole layers, the slow and forbidden labels of the bin's quarters, row by row. */
function labelsByLevel(bin: BinPlace, site: Site): Map<number, Uint16Array> {
  const { window, grounds, limits } = site;
  const levels = new Map<number, Uint16Array>();
  const leastRoom = Math.min(reachOf(site) + COLUMN / 2, limits.leastHeight);
  for (let inBin = 0; inBin < BIN_COLUMNS; inBin++) {
    const corner = 2 * (SIDE * (inBin >> BIN_SHIFT) + (inBin & (BIN - 1)));
    for (let ground = grounds.first[window.columnOf(bin, inBin)]; ground !== NO_GROUND; ground = grounds.next[ground]) {
      // No robot stands on a ceiling, and its area would reach the floor over it.
      const above = grounds.next[ground];
      if (above !== NO_GROUND && grounds.height[above] - grounds.height[ground] < leastRoom) continue;
      const level = Math.round(grounds.height[ground] / COLUMN);
      new NearbyLabels(site, ground).byQuarter().forEach((label, quarter) => {
        if (window.bins.labels.speeds[label] === 1) return;
        if (!levels.has(level)) levels.set(level, new Uint16Array(SIDE * SIDE));
        levels.get(level)![corner + SIDE * (quarter >> 1) + (quarter & 1)] = label;
      });
    }
  }
  return levels;
}
