import { CELL, CELL_SHIFT, HEIGHT_BITS, PAIRS_AT_ONCE, RIM, SUBCELL_SHIFT, TRIANGLE_WORDS } from '../../engine/layout';
import { ALL_SUBCELLS, columnCount, Words } from './common';
import { Params } from './params';
import { cover } from './slice';

/** A pair is a triangle, a span, and that span's cell and row. */
const PAIR_WORDS = 4;
const EVERY_ROW: u64 = ALL_SUBCELLS / 0xff;

/**
 * Marks the subcells of each span in which a triangle passes between knee height and the top of the body, and the
 * rim spans that have a triangle within a step of their height. `bands` and `pairs` are working memory; the
 * first has a word for each column, and four rows more.
 */
export function headroom(
  params: Params,
  count: i32,
  triangles: Words,
  columnStarts: Words,
  surfaces: Words,
  knees: Words,
  bands: Words,
  blocked: Words,
  supported: Words,
  pairs: Words,
): void {
  findBands(params, columnStarts, surfaces, knees, bands);
  for (let t = 0; t < count;) {
    t = pairUp(params, t, count, triangles, columnStarts, surfaces, knees, bands, pairs);
    blockSubcells(params, triangles, surfaces, knees, blocked, supported, pairs);
  }
}

/** Lists the spans that each triangle may bear on, from `t` until the list is long. Returns the next triangle. */
function pairUp(
  params: Params,
  t: i32,
  count: i32,
  triangles: Words,
  columnStarts: Words,
  surfaces: Words,
  knees: Words,
  bands: Words,
  pairs: Words,
): i32 {
  const columnsX = params.columnsX;
  const lastColumn = i32x4(columnsX - 1, params.columnsY - 1, 0, 0);
  let length = 0;
  for (; t < count && length < PAIR_WORDS * PAIRS_AT_ONCE; t++) {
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
              spansMet(params, surfaces.four(span), knees.four(span), bottom, top) & ((1 << min(end - span, 4)) - 1);
            // Mostly there is one or none, so the first is written without asking.
            do {
              pairs.setFour(length, i32x4(t, span + ctz(spans), cell, row));
              length += select(PAIR_WORDS, 0, spans);
            } while ((spans &= spans - 1));
          }
        }
      }
    }
  }
  pairs[length] = -1;
  return t;
}

/** A bit for each of four spans whose body, or whose footing if it is a rim, lies partly between two heights. */
function spansMet(params: Params, surfaces: v128, knees: v128, bottom: i32, top: i32): i32 {
  const heights = v128.and(surfaces, i32x4.splat(HEIGHT_BITS));
  const isRim = i32x4.ne(v128.and(surfaces, i32x4.splat(RIM)), i32x4.splat(0));
  const isNear = v128.and(
    i32x4.ge_s(heights, i32x4.splat(bottom - params.headroom)),
    i32x4.le_s(heights, i32x4.splat(top + params.climb)),
  );
  const isUnder = v128.and(isRim, i32x4.ge_s(heights, i32x4.splat(bottom - params.climb)));
  return i32x4.bitmask(v128.and(isNear, v128.or(isUnder, i32x4.le_s(knees, i32x4.splat(top)))));
}

function blockSubcells(
  params: Params,
  triangles: Words,
  surfaces: Words,
  knees: Words,
  blocked: Words,
  supported: Words,
  pairs: Words,
): void {
  const climb = params.climb;
  const originZ = params.originZ;
  for (let pair = pairs; pair[0] >= 0; pair = pair.from(PAIR_WORDS)) {
    const triangle = triangles.from(pair[0] * TRIANGLE_WORDS);
    const span = pair[1];
    const low = lowCorner(params, triangle);
    const high = highCorner(params, triangle);
    const x = params.originX + pair[2] * CELL;
    const y = params.originY + pair[3] * CELL;
    const height = surfaces[span] & HEIGHT_BITS;
    if (i32((surfaces[span] & RIM) !== 0) & ~supported[span] & i32(i32x4.extract_lane(low, 2) <= height + climb)) {
      supported[span] = i32(cover(triangle, x, y, originZ + height - climb, originZ + height + climb) !== 0);
    }

    // Slicing is dear, and adds nothing once the triangle's whole box is blocked.
    const open = boxOf(low, high, pair[2], pair[3]) & ~blocked.pair(span);
    if (!(i32(i32x4.extract_lane(high, 2) >= knees[span]) & i32(open !== 0))) continue;
    const subcells = cover(triangle, x, y, originZ + knees[span], originZ + height + params.headroom);
    blocked.setPair(span, blocked.pair(span) | select(ALL_SUBCELLS, subcells, params.plain & i32(subcells !== 0)));
  }
}

/** Of a triangle's box, relative to the window, whose origin is the first three params. */
function lowCorner(params: Params, triangle: Words): v128 {
  return i32x4.sub(
    i32x4.min_s(triangle.four(0), i32x4.min_s(triangle.four(3), triangle.four(6))),
    changetype<Words>(params).four(0),
  );
}

function highCorner(params: Params, triangle: Words): v128 {
  return i32x4.sub(
    i32x4.max_s(triangle.four(0), i32x4.max_s(triangle.four(3), triangle.four(6))),
    changetype<Words>(params).four(0),
  );
}

/** A bit for each of 4 × 4 columns that has one of the bands, up to a last cell and row. */
function cellsInBands(bands: Words, columnsX: i32, lastCell: i32, lastRow: i32, wanted: i32): i32 {
  const mask = i32x4.splat(wanted);
  const none = i32x4.splat(0);
  const a = i32x4.ne(v128.and(bands.four(0), mask), none);
  const b = i32x4.ne(v128.and(bands.four(columnsX), mask), none);
  const c = i32x4.ne(v128.and(bands.four(2 * columnsX), mask), none);
  const d = i32x4.ne(v128.and(bands.four(3 * columnsX), mask), none);
  const found = i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d)));
  return found & (0x1111 * (15 & ((2 << lastCell) - 1))) & ((16 << (4 * min(lastRow, 3))) - 1);
}

/** For each column, the bands in which a triangle can matter. Most floors and ceilings are in none. */
function findBands(params: Params, columnStarts: Words, surfaces: Words, knees: Words, bands: Words): void {
  for (let column = 0, columns = columnCount(params); column < columns; column++) {
    for (let span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
      const height = surfaces[span] & HEIGHT_BITS;
      bands[column] |= bandsBetween(
        surfaces[span] & RIM ? height - params.climb : knees[span],
        height + params.headroom,
      );
    }
  }
}

/** A band is one cell high, and the 32 of a word repeat all the way up. */
function bandsBetween(bottom: i32, top: i32): i32 {
  return rotl(~(-2 << min((top >> CELL_SHIFT) - (bottom >> CELL_SHIFT), 31)), bottom >> CELL_SHIFT);
}

/** The subcells of a cell that a box meets. */
function boxOf(low: v128, high: v128, cell: i32, row: i32): u64 {
  const corner = i32x4.shl(i32x4(cell, row, 0, 0), CELL_SHIFT);
  const first = i32x4.max_s(i32x4.shr_s(i32x4.sub(low, corner), SUBCELL_SHIFT), i32x4.splat(0));
  const last = i32x4.min_s(i32x4.shr_s(i32x4.sub(high, corner), SUBCELL_SHIFT), i32x4.splat(7));
  const across = (2 << i32x4.extract_lane(last, 0)) - (1 << i32x4.extract_lane(first, 0));
  const rows =
    (ALL_SUBCELLS << (8 * i32x4.extract_lane(first, 1))) & (ALL_SUBCELLS >> (56 - 8 * i32x4.extract_lane(last, 1)));
  return (EVERY_ROW * across) & rows;
}
