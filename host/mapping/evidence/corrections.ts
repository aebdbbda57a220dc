// Takes the points that corrections clear out of a live map, and brings points back. Nothing is lost by a correction.
import type { Bounds } from '../../base/bounds.ts';
import type { PointTest } from '../../base/cloud.ts';
import { positionOf } from './bin.ts';
import { type Bins, Removals } from './bins.ts';
import { BIN_SIZE, UNITS_A_METRE } from './grid.ts';
import { Hits } from './hits.ts';
import { CLEARED, HEIGHT, labelAt, MAX_SCORE, PIERCED, PLACE, POINT_WORDS, SCORE_BITS, STATE, VIEW } from './point.ts';

/** Only what is there now goes. Whatever a sensor sees there later counts like anything else. */
export function clearPoints(bins: Bins, { min, max }: Bounds, isCleared: PointTest): void {
  const removals = new Removals(bins);
  const meets = (place: number, axis: number) => (place + 1) * BIN_SIZE >= min[axis] && place * BIN_SIZE <= max[axis];
  for (const bin of bins.all().filter(({ x, y }) => meets(x, 0) && meets(y, 1))) {
    for (let at = 0; at < bin.end; at += POINT_WORDS) {
      const [x, y, z] = positionOf(bin, at);
      if (!isCleared(x / UNITS_A_METRE, y / UNITS_A_METRE, z / UNITS_A_METRE)) continue;
      bin.points[at + STATE] |= CLEARED;
      removals.add(bin, at);
    }
  }
  removals.apply();
}

/** Of the points that were set aside, those with a flag come back, unless a correction clears their place. */
export function restorePoints(bins: Bins, flag: number, isCleared: PointTest): void {
  const hits = new Hits(bins);
  bins.aside = bins.aside.filter((aside) => {
    const record = aside.subarray(2);
    if (!(record[STATE] & flag)) return true;
    const [x, y, z] = positionOf(bins.getOrAdd(aside[0], aside[1]), 0, record);
    record[STATE] |= CLEARED;
    if (isCleared(x / UNITS_A_METRE, y / UNITS_A_METRE, z / UNITS_A_METRE)) return true;
    const state = (record[STATE] & ~(CLEARED | PIERCED | SCORE_BITS)) | MAX_SCORE;
    hits.add(x, y, z, state, record[VIEW], labelAt(record, 0));
    return false;
  });
  hits.merge(0, (bin, record) => bin.markOccupied(record[PLACE], record[HEIGHT]));
}
