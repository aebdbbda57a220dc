// Tells things that move from things that are put down. Both appear in air that was seen to be free.
//
//   appears in free air ──► MOVING ──► stays put ────► an obstacle like any other
//                              └─────► is seen no more ──► TRAIL, which one ray through it removes
import { type Bin, columnOfPlace, positionOf } from './bin.ts';
import type { Bins } from './bins.ts';
import { BIN_COLUMNS, COLUMN, COLUMN_SHIFT, columnOf } from './grid.ts';
import { FIRST_HIT, HEIGHT, LAST_HIT, MOVING, OPAQUE, PLACE, POINT_WORDS, STATE, TRAIL, TRODDEN } from './point.ts';

/** In milliseconds. Even a slow walker is out of a column within the first. A sensor looks at it again within the second. */
const STAYS_PUT = 1500;
const LOST_FROM_SIGHT = 1000;

export class Movers {
  readonly #bins: Bins;
  /** The columns that may have moving points or trails. */
  readonly #watched: Map<Bin, Set<number>>;

  constructor(bins: Bins) {
    this.#bins = bins;
    this.#watched = new Map(bins.all().map((bin) => [bin, new Set(Array(BIN_COLUMNS).keys())]));
  }

  /** For a new point, before its frame's rays are cast. */
  noteIfMoving(bin: Bin, record: Int32Array): void {
    const column = columnOfPlace(record[PLACE]);
    if (!(record[STATE] & OPAQUE && bin.isAirSeen(column, record[HEIGHT] >> COLUMN_SHIFT))) return;
    const [x, y, z] = positionOf(bin, 0, record);
    if (!isInFreeAir(this.#bins, x, y, z)) return;
    // The small radius is quick, and is enough for most of a wall's noise.
    if (this.#isKnownWithin(COLUMN / 2, x, y, z) || this.#isKnownWithin(COLUMN, x, y, z)) return;
    record[STATE] |= MOVING;
    this.#watched.set(bin, (this.#watched.get(bin) ?? new Set<number>()).add(column));
  }

  #isKnownWithin(radius: number, x: number, y: number, z: number): boolean {
    let isKnown = false;
    this.#bins.forEachNear(x, y, radius, z - COLUMN / 2, z + COLUMN / 2, ({ points }, at) => {
      isKnown ||= !(points[at + STATE] & (MOVING | TRAIL | TRODDEN));
    });
    return isKnown;
  }

  /** After each frame. */
  settle(clock: number): void {
    for (const [bin, columns] of this.#watched) {
      for (const column of columns)
        if (!(this.#settleColumn(bin, column, clock) & (MOVING | TRAIL))) columns.delete(column);
      if (!columns.size) this.#watched.delete(bin);
    }
  }

  /** A lidar's rings move over a thing, so all that moves in a column is judged together. Returns the states that it has left. */
  #settleColumn(bin: Bin, column: number, clock: number): number {
    const { points, starts } = bin;
    let sinceFirst = 0;
    let sinceLast = 2 ** 30;
    let states = 0;
    for (let at = starts[column]; at < starts[column + 1]; at += POINT_WORDS) {
      states |= points[at + STATE];
      if (!(points[at + STATE] & MOVING)) continue;
      sinceFirst = Math.max(sinceFirst, (clock - points[at + FIRST_HIT]) | 0);
      sinceLast = Math.min(sinceLast, (clock - points[at + LAST_HIT]) | 0);
    }
    const hasStayed = sinceFirst - sinceLast >= STAYS_PUT;
    if (!(states & MOVING) || !(hasStayed || sinceLast > LOST_FROM_SIGHT)) return states;
    const verdict = hasStayed ? 0 : TRAIL;
    for (let at = starts[column]; at < starts[column + 1]; at += POINT_WORDS)
      if (points[at + STATE] & MOVING) points[at + STATE] ^= MOVING | verdict;
    this.#bins.changed.add(bin);
    return (states & ~MOVING) | verdict;
  }
}

/** For a place in units. A surface's own layer may have been crossed, but no ray has been behind a wall or under a floor. */
export function isInFreeAir(bins: Bins, east: number, north: number, up: number): boolean {
  const [x, y, layer] = [columnOf(east), columnOf(north), columnOf(up)];
  for (let side = -1; side <= 1; side++)
    if (!bins.isAirSeen(x + side, y, layer) || !bins.isAirSeen(x, y + side, layer)) return false;
  return bins.isAirSeen(x, y, layer - 1);
}
