// Finds the subcells of each ground that points hold up. The build then bridges the holes between them that are narrower
// than the robot's `maxGap`, just as it does between triangles. So edges and gaps are known as well as the points are.
import { EAST, NORTH, SOUTH, SUBCELL, SUBCELL_SHIFT, SUBCELLS_ACROSS, WEST } from '../../../engine/layout.ts';
import { COLUMN } from '../evidence/grid.ts';
// prettier-ignore
import {
  FROM_ABOVE, HEIGHT, PIERCED, PLACE, POINT_WORDS, STATE, TRAIL, WEIGHT_BITS, xOf, yOf,
} from '../evidence/point.ts';
import { SPOT_RADIUS } from '../sensor-model.ts';
import { DENSE, EDGE, type Grounds, MEASURED, NO_GROUND, RIM } from './grounds.ts';
import { subcellOf } from './prisms.ts';
import type { Site } from './site.ts';

/** A point's spot is a square of this many subcells. */
const SPOT = (2 * SPOT_RADIUS) / SUBCELL;

/** Two words of subcells for each ground. */
export function findSupport(site: Site): Int32Array {
  const { window, intervals, grounds, limits, scratch } = site;
  const support = scratch.uninitialized('support', 2 * grounds.count).fill(0);
  const overFaces = scratch.uninitialized('over faces', 2 * grounds.count).fill(0);
  const atPoints = scratch.uninitialized('at points', 2 * grounds.count).fill(0);
  window.forEachWantedColumn((column, bin, inBin) => {
    const { points } = bin;
    for (let ground = grounds.first[column]; ground !== NO_GROUND; ground = grounds.next[ground]) {
      if (isAmidDenseGround(grounds, ground)) support.fill(-1, 2 * ground, 2 * ground + 2);
      if (isAmidDenseGround(grounds, ground) || !(grounds.flags[ground] & (MEASURED | RIM))) continue;
      const low = grounds.height[ground] - limits.climb;
      const high = grounds.height[ground] + limits.climb;
      const lowest = grounds.flags[ground] & RIM ? intervals.bottom[intervals.meeting(column, low, high)] : low;
      for (let at = bin.firstFrom(inBin, lowest), end = bin.firstOver(inBin, high); at < end; at += POINT_WORDS) {
        const z = points[at + HEIGHT];
        const state = points[at + STATE];
        if (z < lowest || z > high || state & (TRAIL | PIERCED) || !(state & WEIGHT_BITS)) continue;
        if (z < low) addSpot(overFaces, grounds, ground, points[at + PLACE]);
        if (z < low || !(state & FROM_ABOVE)) continue;
        addSpot(support, grounds, ground, points[at + PLACE]);
        const subcell = subcellOf(xOf(points[at + PLACE]), yOf(points[at + PLACE]));
        atPoints[2 * ground + (subcell >> 5)] |= 1 << subcell;
      }
    }
  });
  // The top of a face is at the ground's level, but its spots must not carry the ground out over the drop.
  for (let word = 0; word < support.length; word++) support[word] = (support[word] & ~overFaces[word]) | atPoints[word];
  return support;
}

/** There, what the spots would leave open is only the grain of the voxels. */
function isAmidDenseGround(grounds: Grounds, ground: number): boolean {
  const { flags, links } = grounds;
  let shared = flags[ground] & EDGE ? 0 : flags[ground] & DENSE;
  for (let link = 4 * ground; shared && link < 4 * ground + 4; link++) shared &= flags[links[link]];
  return shared !== 0;
}

/** A spot may reach into the next columns. */
function addSpot(subcells: Int32Array, { links }: Grounds, ground: number, place: number): void {
  const west = ((xOf(place) & (COLUMN - 1)) - SPOT_RADIUS + SUBCELL / 2) >> SUBCELL_SHIFT;
  const south = ((yOf(place) & (COLUMN - 1)) - SPOT_RADIUS + SUBCELL / 2) >> SUBCELL_SHIFT;
  for (let y = south >> 3; y <= (south + SPOT - 1) >> 3; y++) {
    const inRow = y ? links[4 * ground + (y < 0 ? SOUTH : NORTH)] : ground;
    const rows = spotAlong(south - SUBCELLS_ACROSS * y);
    for (let x = west >> 3; inRow !== NO_GROUND && x <= (west + SPOT - 1) >> 3; x++) {
      const other = x ? links[4 * inRow + (x < 0 ? WEST : EAST)] : inRow;
      if (other === NO_GROUND) continue;
      const row = spotAlong(west - SUBCELLS_ACROSS * x);
      subcells[2 * other] |= Math.imul(row, firstOfRows(rows & 15));
      subcells[2 * other + 1] |= Math.imul(row, firstOfRows(rows >> 4));
    }
  }
}

/** The eight bits of a row or a column of subcells, for a spot that begins at one of them, or before the first. */
function spotAlong(first: number): number {
  return ((((1 << SPOT) - 1) << (first + SPOT)) >> SPOT) & 0xff;
}

/** From a bit for each of four rows to the first bit of each row's byte. */
function firstOfRows(rows: number): number {
  return Math.imul(rows, 0x00204081) & 0x01010101;
}
