// Tells things that move from things that are put down. Both appear in air that was seen to be free.
//
//   appears in free air ──► MOVING ──► stays put ────► an obstacle like any other
//                              └─────► is seen no more ──► TRAIL, which one ray through it removes
import { type Bin, columnOfPlace } from './bin.ts';
import type { Bins } from './bins.ts';
import { BIN_COLUMNS, BIN_WIDTH, COLUMN, COLUMN_SHIFT, columnOf } from './grid.ts';
import {
  FIRST_HIT,
  HEIGHT,
  LAST_HIT,
  MOVING,
  OPAQUE,
  PLACE,
  POINT_WORDS,
  STATE,
  TRAIL,
  TRODDEN,
  xOf,
  yOf,
} from './point.ts';

/** In milliseconds. Even a slow walker is out of a column within the first. A sensor looks at it again within the second. */
const STAYS_PUT = 1500;
const LOST_FROM_SIGHT = 1000;

export class Movers {
  readonly #bins: Bins;
  /** Those that may have moving points or trails. */
  readonly #watched: Set<Bin>;

  constructor(bins: Bins) {
    this.#bins = bins;
    this.#watched = new Set(bins.all());
  }

  /** For a new point, before its frame's rays are cast. No ray has been behind a wall or under a floor. */
  noteIfMoving(bin: Bin, record: Int32Array): void {
    const column = columnOfPlace(record[PLACE]);
    const layer = record[HEIGHT] >> COLUMN_SHIFT;
    if (!(record[STATE] & OPAQUE && bin.isAirSeen(column, layer) && bin.isAirSeen(column, layer - 1))) return;
    const x = bin.x * BIN_WIDTH + xOf(record[PLACE]);
    const y = bin.y * BIN_WIDTH + yOf(record[PLACE]);
    const isFree = (dx: number, dy: number) => this.#bins.isAirSeen(columnOf(x) + dx, columnOf(y) + dy, layer);
    if (!(isFree(1, 0) && isFree(-1, 0) && isFree(0, 1) && isFree(0, -1))) return;
    let isPartOfKnown = false;
    this.#bins.forEachNear(x, y, COLUMN, record[HEIGHT] - COLUMN / 2, record[HEIGHT] + COLUMN / 2, ({ points }, at) => {
      isPartOfKnown ||= !(points[at + STATE] & (MOVING | TRAIL | TRODDEN));
    });
    if (isPartOfKnown) return;
    record[STATE] |= MOVING;
    this.#watched.add(bin);
  }

  /** After each frame. */
  settle(clock: number): void {
    for (const bin of this.#watched) {
      let states = 0;
      for (let column = 0; column < BIN_COLUMNS; column++) states |= this.#settleColumn(bin, column, clock);
      if (!(states & (MOVING | TRAIL))) this.#watched.delete(bin);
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
