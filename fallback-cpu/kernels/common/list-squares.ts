// Finds the columns in which triangles may touch a span. It stands in for the GPU's list of pairs. Each span has a range
// of heights that matter to it: from its entry in `bottoms` up to `rise` above its surface.
import { CELL_SHIFT, GRADIENT, HEIGHT_BITS, STEEP, TRIANGLE_WORDS } from '../../../engine/layout';
import { Band, Params } from './params';
import { highCorner, lowCorner } from './triangles';
import { columnCount, Words } from './words';

/** A *square* is a triangle's address, the x and y of 4 × 4 columns, and a bit for each of those that it may matter to. */
export const SQUARE_WORDS = 4;
export const TRIANGLE = 0;
export const WEST_CELL = 1;
export const SOUTH_ROW = 2;
export const CELLS = 3;

const SQUARES_AT_ONCE = 256;
/** No triangle reaches into more than this many. */
const SQUARES_OF_TRIANGLE = 25;
/** The list ends with a square without cells. */
export const squares = changetype<Words>(memory.data(4 * SQUARE_WORDS * (SQUARES_AT_ONCE + SQUARES_OF_TRIANGLE), 16));

/** Goes on from triangle `t` until `squares` is full, and returns the next triangle. */
export function listSquares(
  params: Params,
  t: i32,
  triangleCount: i32,
  triangles: Words,
  takesOnlySteep: bool,
  layers: Words,
): i32 {
  const columnsX = params.columnsX;
  const lastColumn = i32x4(columnsX - 1, params.columnsY - 1, 0, 0);
  let length = 0;
  for (; t < triangleCount && length < SQUARE_WORDS * SQUARES_AT_ONCE; t++) {
    const triangle = triangles.from(t * TRIANGLE_WORDS);
    if (takesOnlySteep && triangle[GRADIENT] !== STEEP) continue;
    const low = lowCorner(params, triangle);
    const high = highCorner(params, triangle);
    const ownLayers = layersBetween(i32x4.extract_lane(low, 2), i32x4.extract_lane(high, 2));
    const first = i32x4.max_s(i32x4.shr_s(low, CELL_SHIFT), i32x4.splat(0));
    const last = i32x4.min_s(i32x4.shr_s(high, CELL_SHIFT), lastColumn);
    const lastCell = i32x4.extract_lane(last, 0);
    const lastRow = i32x4.extract_lane(last, 1);
    for (let south = i32x4.extract_lane(first, 1); south <= lastRow; south += 4) {
      for (let west = i32x4.extract_lane(first, 0); west <= lastCell; west += 4) {
        const cells = cellsInLayers(
          layers.from(south * columnsX + west),
          columnsX,
          lastCell - west,
          lastRow - south,
          ownLayers,
        );
        // Writing it in any case, and counting it only if it has cells, saves a branch that is hard to predict.
        const square = squares.from(length);
        square[TRIANGLE] = changetype<i32>(triangle);
        square[WEST_CELL] = west;
        square[SOUTH_ROW] = south;
        square[CELLS] = cells;
        length += SQUARE_WORDS * i32(cells !== 0);
      }
    }
  }
  squares[length + CELLS] = 0;
  return t;
}

/** A bit for each of up to four spans whose range a triangle meets. `lowest` is the triangle's bottom less the rise. */
export function spansMet(surfaces: Words, bottoms: Words, first: i32, end: i32, lowest: v128, top: v128): i32 {
  const reachesUp = i32x4.ge_s(v128.and(surfaces.four(first), i32x4.splat(HEIGHT_BITS)), lowest);
  return i32x4.bitmask(v128.and(reachesUp, i32x4.le_s(bottoms.four(first), top))) & ((1 << min(end - first, 4)) - 1);
}

/** A bit for each of 4 × 4 columns that has one of the layers in `layerMask`, up to a last cell and row. */
function cellsInLayers(layers: Words, columnsX: i32, lastCell: i32, lastRow: i32, layerMask: i32): i32 {
  const mask = i32x4.splat(layerMask);
  const none = i32x4.splat(0);
  const a = i32x4.eq(v128.and(layers.four(0), mask), none);
  const b = i32x4.eq(v128.and(layers.four(columnsX), mask), none);
  const c = i32x4.eq(v128.and(layers.four(2 * columnsX), mask), none);
  const d = i32x4.eq(v128.and(layers.four(3 * columnsX), mask), none);
  const found = ~i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d)));
  return found & (0x1111 * (15 & ((2 << lastCell) - 1))) & ((16 << (4 * min(lastRow, 3))) - 1);
}

/** For each span, the height at which a band begins. Any but the base's are written to `spare`. */
export function bottomsOf(params: Params, band: Band, surfaces: Words, bodyBottoms: Words, spare: Words): Words {
  if (band.isBase) return bodyBottoms;
  for (let span = 0; span < params.spanCount; span++) spare[span] = (surfaces[span] & HEIGHT_BITS) + band.bottom;
  return spare;
}

/** For each column, the layers in which a triangle can matter. */
export function findLayers(
  params: Params,
  columnStarts: Words,
  surfaces: Words,
  bottoms: Words,
  rise: i32,
  layers: Words,
): void {
  memory.fill(changetype<usize>(layers), 0, 4 * columnCount(params));
  for (let span = 1, column = 0, end = params.spanCount; span < end; span++) {
    const top = (surfaces[span] & HEIGHT_BITS) + rise;
    if (bottoms[span] > top) continue;
    while (columnStarts[column + 1] <= span) column++;
    layers[column] |= layersBetween(bottoms[span], top);
  }
}

/** A bit for each layer between two heights. A layer is one cell high, and layer n has bit n mod 32. */
function layersBetween(bottom: i32, top: i32): i32 {
  return rotl(~(-2 << min((top >> CELL_SHIFT) - (bottom >> CELL_SHIFT), 31)), bottom >> CELL_SHIFT);
}
