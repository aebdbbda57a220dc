// Takes the points that corrections clear out of a map, and brings points back.
import { isDeepStrictEqual } from 'node:util';
import type { PointTest } from '../../base/cloud.ts';
import { boundsOfZone } from '../../navmesh/zones.ts';
import { aroundFloor, clearedTest, type Edit } from '../edits.ts';
import { positionOf } from './bin.ts';
import { type Bins, Removals } from './bins.ts';
import { BIN_SIZE, UNITS_A_METRE } from './grid.ts';
import { Hits } from './hits.ts';
// prettier-ignore
import {
  CLEARED, HEIGHT, HOLE, labelAt, MAX_SCORE, PIERCED, PLACE, POINT_WORDS, PRIOR, SCORE_BITS, STATE, VIEW,
} from './point.ts';

/** An edit acts once, on what is there when it is made. Whatever a sensor sees there later counts like anything else. */
export function changeEdits(bins: Bins, before: Edit[], after: Edit[]): void {
  restore(bins, CLEARED, after);
  for (const edit of after.filter((own) => !before.some((other) => isDeepStrictEqual(own, other)))) {
    if (edit.kind === 'clear') clear(bins, edit, () => true);
    else clear(bins, aroundFloor(edit), (state) => state & HOLE);
  }
}

/** After a jump, since rays from the wrong place may have removed them. They block again, but hold no weight until they are hit. */
export function restorePrior(bins: Bins, edits: Edit[]): void {
  for (const aside of bins.aside) if (!(aside[2 + STATE] & CLEARED)) aside[2 + STATE] |= PIERCED;
  restore(bins, PRIOR, edits);
}

function clear(bins: Bins, prism: Edit, mayGo: (state: number) => unknown): void {
  const { min, max } = boundsOfZone(prism);
  const isInside = inUnitsOf(clearedTest([prism]));
  const removals = new Removals(bins);
  const meets = (place: number, axis: number) => (place + 1) * BIN_SIZE >= min[axis] && place * BIN_SIZE <= max[axis];
  for (const bin of bins.all().filter(({ x, y }) => meets(x, 0) && meets(y, 1))) {
    for (let at = 0; at < bin.end; at += POINT_WORDS) {
      if (!mayGo(bin.points[at + STATE]) || !isInside(...positionOf(bin, at, bin.points))) continue;
      if (!(bin.points[at + STATE] & HOLE)) bin.points[at + STATE] |= CLEARED;
      removals.add(bin, at);
    }
  }
  removals.apply();
}

/** Of the points that were set aside, those with a flag come back, unless one of the edits clears their place. */
function restore(bins: Bins, flag: number, edits: Edit[]): void {
  const isCleared = inUnitsOf(clearedTest(edits));
  const hits = new Hits(bins);
  bins.aside = bins.aside.filter((aside) => {
    const record = aside.subarray(2);
    if (!(record[STATE] & flag)) return true;
    const position = positionOf({ x: aside[0], y: aside[1] }, 0, record);
    record[STATE] |= CLEARED;
    if (isCleared(...position)) return true;
    hits.add(...position, (record[STATE] & ~(CLEARED | SCORE_BITS)) | MAX_SCORE, record[VIEW], labelAt(record, 0));
    return false;
  });
  hits.merge(0, (bin, record) => bin.markOccupied(record[PLACE], record[HEIGHT]));
}

function inUnitsOf(test: PointTest): PointTest {
  return (x, y, z) => test(x / UNITS_A_METRE, y / UNITS_A_METRE, z / UNITS_A_METRE);
}
