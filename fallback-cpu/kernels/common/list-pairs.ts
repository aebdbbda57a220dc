// Lists the pairs of a triangle and a span that may touch. Each span has a range of heights that matter to it: from its
// entry in `bottoms` up to `rise` above its surface.
import { CELL_SHIFT, GRADIENT, HEIGHT_BITS, PAIRS_AT_ONCE, TRIANGLE_WORDS } from '../../../engine/layout';
import { columnCount, Words } from './words';
import { Params } from './params';
import { highCorner, lowCorner } from './triangles';

/** A pair is a triangle, a span, and the x and y of that span's cell. */
export const PAIR_WORDS = 4;
export const PAIR_TRIANGLE = 0;
export const PAIR_SPAN = 1;
export const PAIR_X = 2;
export const PAIR_Y = 3;
const END_OF_PAIRS = -1;

/**
 * Goes on from triangle `t` until the list is full, and returns the next triangle. It takes only those that have
 * `gradient`, or only those that have not.
 */
export function listPairs(
  params: Params,
  t: i32,
  triangleCount: i32,
  triangles: Words,
  gradient: i32,
  hasGradient: bool,
  columnStarts: Words,
  surfaces: Words,
  bottoms: Words,
  rise: i32,
  bands: Words,
  pairs: Words,
): i32 {
  const columnsX = params.columnsX;
  const lastColumn = i32x4(columnsX - 1, params.columnsY - 1, 0, 0);
  let length = 0;
  for (; t < triangleCount && length < PAIR_WORDS * PAIRS_AT_ONCE; t++) {
    if ((triangles[t * TRIANGLE_WORDS + GRADIENT] === gradient) !== hasGradient) continue;
    const low = lowCorner(params, triangles.from(t * TRIANGLE_WORDS));
    const high = highCorner(params, triangles.from(t * TRIANGLE_WORDS));
    const bottom = i32x4.extract_lane(low, 2);
    const top = i32x4.extract_lane(high, 2);
    const ownBands = bandsBetween(bottom, top);
    const first = i32x4.max_s(i32x4.shr_s(low, CELL_SHIFT), i32x4.splat(0));
    const last = i32x4.min_s(i32x4.shr_s(high, CELL_SHIFT), lastColumn);
    const lastCell = i32x4.extract_lane(last, 0);
    const lastRow = i32x4.extract_lane(last, 1);

    for (let south = i32x4.extract_lane(first, 1); south <= lastRow; south += 4) {
      for (let west = i32x4.extract_lane(first, 0); west <= lastCell; west += 4) {
        const square = bands.from(south * columnsX + west);
        for (
          let cells = cellsInBands(square, columnsX, lastCell - west, lastRow - south, ownBands);
          cells;
          cells &= cells - 1
        ) {
          const cell = west + (ctz(cells) & 3);
          const row = south + (ctz(cells) >> 2);
          const end = columnStarts[row * columnsX + cell + 1];
          for (let span = columnStarts[row * columnsX + cell]; span < end; span += 4) {
            let spans =
              spansMet(surfaces.four(span), bottoms.four(span), rise, bottom, top) & ((1 << min(end - span, 4)) - 1);
            // Mostly there is one span or none. Writing the first in any case, and counting it only if it exists, saves a branch.
            do {
              pairs.setFour(length, i32x4(t, span + ctz(spans), cell, row));
              length += select(PAIR_WORDS, 0, spans);
              spans &= spans - 1;
            } while (spans);
          }
        }
      }
    }
  }
  pairs[length] = END_OF_PAIRS;
  return t;
}

/** A bit for each of four spans whose range lies partly between two heights. */
function spansMet(surfaces: v128, bottoms: v128, rise: i32, bottom: i32, top: i32): i32 {
  const heights = v128.and(surfaces, i32x4.splat(HEIGHT_BITS));
  const reachesUp = i32x4.ge_s(heights, i32x4.splat(bottom - rise));
  return i32x4.bitmask(v128.and(reachesUp, i32x4.le_s(bottoms, i32x4.splat(top))));
}

/** A bit for each of 4 × 4 columns that has one of the bands in `bandMask`, up to a last cell and row. */
function cellsInBands(bands: Words, columnsX: i32, lastCell: i32, lastRow: i32, bandMask: i32): i32 {
  const mask = i32x4.splat(bandMask);
  const none = i32x4.splat(0);
  const a = i32x4.ne(v128.and(bands.four(0), mask), none);
  const b = i32x4.ne(v128.and(bands.four(columnsX), mask), none);
  const c = i32x4.ne(v128.and(bands.four(2 * columnsX), mask), none);
  const d = i32x4.ne(v128.and(bands.four(3 * columnsX), mask), none);
  const found = i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d)));
  return found & (0x1111 * (15 & ((2 << lastCell) - 1))) & ((16 << (4 * min(lastRow, 3))) - 1);
}

/** For each column, the bands in which a triangle can matter. */
export function findBands(
  params: Params,
  columnStarts: Words,
  surfaces: Words,
  bottoms: Words,
  rise: i32,
  bands: Words,
): void {
  for (let column = 0, columns = columnCount(params); column < columns; column++) {
    for (let span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
      const height = surfaces[span] & HEIGHT_BITS;
      bands[column] |= bandsBetween(bottoms[span], height + rise);
    }
  }
}

/** A bit for each band between two heights. A band is a layer one cell high, and band n has bit n mod 32. */
function bandsBetween(bottom: i32, top: i32): i32 {
  return rotl(~(-2 << min((top >> CELL_SHIFT) - (bottom >> CELL_SHIFT), 31)), bottom >> CELL_SHIFT);
}
