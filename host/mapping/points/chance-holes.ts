// Points that fall at random leave holes that are much wider than their usual spacing. The kernels cannot tell the edge
// of such a hole from that of a trench, so they leave it open. It is closed here, once its whole outline is known: it
// is small, has no point in it, and has level ground all round that is sampled too sparsely to show it to be real.
import type { PointBatch, PointResults } from '../../../engine/point-contract.ts';
import {
  AREAL,
  COLUMN,
  DENSE,
  FILLED,
  GROUND_MARGIN,
  GROUND_WORDS,
  NOISE_BITS,
  POINT_WORDS,
  UNRESOLVED,
  WALL_FOOT,
} from '../../../engine/point-layout.ts';

/** In columns. With its rim, a hole that touches a bin must lie where the grounds of that bin's window are valid. */
const WIDEST = 5;
/** What lies farther down than this is another storey. */
const DEPTH = 6 * COLUMN;
/** A hole is real if the spacing around it would have put more samples in it than this, or if its rim is dense. */
const MOST_MISSING = 8;
const DENSE_SHARE = 3 / 4;
/**
 * Unless other columns within `AROUND` were missed so often that chance makes a hole of its size once in 1,000 m². Each
 * further column about doubles the number of shapes that a small hole can have.
 */
const AROUND = 4;
const LEAST_CHANCE = 1e-5;
const SHAPES_A_COLUMN = 2;
const NONE = -1;

export interface Ground {
  height: number;
  info: number;
}

/** The grounds to add, by the column of the window. */
export function closeChanceHoles(batch: PointBatch, results: PointResults): Map<number, Ground[]> {
  const { columnsX, columnsY } = batch;
  const { groundCounts, grounds } = results;
  const finder = new HoleFinder(batch, results);
  const added = new Map<number, Ground[]>();
  for (let row = GROUND_MARGIN + 1; row < columnsY - GROUND_MARGIN - 1; row++) {
    for (let column = row * columnsX + GROUND_MARGIN; column < (row + 1) * columnsX - GROUND_MARGIN - 1; column++) {
      for (let layer = 0; layer < groundCounts[column]; layer++) {
        const at = (layer * columnsX * columnsY + column) * GROUND_WORDS;
        const hole = grounds[at + 1] & WALL_FOOT ? undefined : finder.holeFrom(column + 1, grounds[at]);
        for (const inside of hole?.columns ?? []) added.set(inside, [...(added.get(inside) ?? []), hole!.ground]);
      }
    }
  }
  return added;
}

class HoleFinder {
  readonly #batch: PointBatch;
  readonly #results: PointResults;

  constructor(batch: PointBatch, results: PointResults) {
    this.#batch = batch;
    this.#results = results;
  }

  /** A hole is found only from its first column, so that every window finds the same. */
  holeFrom(first: number, height: number): { columns: number[]; ground: Ground } | undefined {
    const { columnsX, columnsY, settings } = this.#batch;
    if (this.#groundAt(first, height) !== NONE || this.#groundAt(first - columnsX, height) === NONE) return undefined;
    const { grounds } = this.#results;
    const columns = [first];
    const rim = new Set<number>();
    let west = Infinity;
    let east = -Infinity;
    for (const column of columns) {
      const row = Math.floor(column / columnsX);
      west = Math.min(west, column % columnsX);
      east = Math.max(east, column % columnsX);
      const isSmall = east - west < WIDEST && row - Math.floor(first / columnsX) < WIDEST;
      const isValid = west > GROUND_MARGIN && east < columnsX - GROUND_MARGIN - 1 && row < columnsY - GROUND_MARGIN - 1;
      if (column < first || !isSmall || !isValid || this.#hasPoints(column, height)) return undefined;

      for (const next of [column - columnsX, column - 1, column + 1, column + columnsX]) {
        const at = this.#groundAt(next, height);
        if (at === NONE) {
          if (!columns.includes(next)) columns.push(next);
        } else if (Math.abs(grounds[at] - height) > settings.climb || grounds[at + 1] & WALL_FOOT) return undefined;
        else rim.add(at);
      }
    }

    const shareOf = (flag: number) => [...rim].filter((at) => grounds[at + 1] & flag).length / rim.size;
    if ((1 - shareOf(FILLED)) * columns.length > MOST_MISSING) return undefined;
    const chance = () => (SHAPES_A_COLUMN * this.#missRate(columns, height)) ** columns.length;
    if (shareOf(DENSE) > DENSE_SHARE && chance() < LEAST_CHANCE) return undefined;
    const mean = Math.floor([...rim].reduce((sum, at) => sum + grounds[at], 0) / rim.size);
    const noise = Math.max(...[...rim].map((at) => grounds[at + 1] & NOISE_BITS));
    return { columns, ground: { height: mean, info: noise | AREAL | FILLED | UNRESOLVED } };
  }

  /** The share of the columns around a hole that have no point on the ground, though those on both sides have. */
  #missRate(hole: number[], height: number): number {
    const { columnsX, points, pointStarts, settings } = this.#batch;
    const isHit = (column: number) => {
      for (let point = pointStarts[column]; point < pointStarts[column + 1]; point++)
        if (Math.abs(points[point * POINT_WORDS + 2] - height) <= settings.climb) return true;
      return false;
    };
    let missed = 0;
    for (let dy = -AROUND; dy <= AROUND; dy++) {
      for (let dx = -AROUND; dx <= AROUND; dx++) {
        const column = hole[hole.length >> 1] + dy * columnsX + dx;
        if (isHit(column) || hole.includes(column)) continue;
        if ([1, columnsX].some((step) => isHit(column - step) && isHit(column + step))) missed++;
      }
    }
    return missed / (2 * AROUND + 1) ** 2;
  }

  /** Where a column's nearest ground on the storey of a height is stored, or `NONE`. */
  #groundAt(column: number, height: number): number {
    const { groundCounts, grounds } = this.#results;
    const stride = this.#batch.columnsX * this.#batch.columnsY * GROUND_WORDS;
    let nearest = NONE;
    let least = DEPTH;
    for (let at = column * GROUND_WORDS, left = groundCounts[column]; left > 0; left--, at += stride) {
      if (Math.abs(grounds[at] - height) >= least) continue;
      nearest = at;
      least = Math.abs(grounds[at] - height);
    }
    return nearest;
  }

  /** Anything at all under the hole shows that it is real, and so does anything that the body could touch. */
  #hasPoints(column: number, height: number): boolean {
    const { points, pointStarts, settings } = this.#batch;
    const lowest = pointStarts[column];
    return lowest < pointStarts[column + 1] && points[lowest * POINT_WORDS + 2] <= height + settings.headroom;
  }
}
