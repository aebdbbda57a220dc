// The `headroom` stage. It first finds the columns in which each triangle may be in the way, which is cheap. A triangle
// that is wholly in the way of a span then blocks all that it passes over, and any other is sliced (slice.ts).
import { CELL, HEIGHT_BITS, SUBCELL } from '../../../engine/layout';
import { areaOf, cornersAlong, edgesOf, facingUp, functionsAt, subcellsInside } from '../common/edge-functions';
import {
  bottomsOf,
  CELLS,
  findLayers,
  listSquares,
  SOUTH_ROW,
  spansMet,
  SQUARE_WORDS,
  squares,
  TRIANGLE,
  WEST_CELL,
} from '../common/list-squares';
import { Band, Params } from '../common/params';
import { boxOf, highCorner, lowCorner } from '../common/triangles';
import { ALL_SUBCELLS, Words } from '../common/words';
import { subcellsUnderSlice } from './slice';

/** Marks in `blocked` the subcells of each span in which a triangle passes through a part. `layers` and `spare` are working memory. */
export function checkHeadroom(
  params: Params,
  band: Band,
  triangleCount: i32,
  triangles: Words,
  columnStarts: Words,
  surfaces: Words,
  bodyBottoms: Words,
  layers: Words,
  spare: Words,
  blocked: Words,
): void {
  const bottoms = bottomsOf(params, band, surfaces, bodyBottoms, spare);
  findLayers(params, columnStarts, surfaces, bottoms, band.top, layers);
  for (let t = 0; t < triangleCount;) {
    t = listSquares(params, t, triangleCount, triangles, false, layers);
    for (let square = squares; square[CELLS]; square = square.from(SQUARE_WORDS))
      blockSubcells(params, band, square, columnStarts, surfaces, bottoms, blocked);
  }
}

function blockSubcells(
  params: Params,
  band: Band,
  square: Words,
  columnStarts: Words,
  surfaces: Words,
  bottoms: Words,
  blocked: Words,
): void {
  const triangle = changetype<Words>(square[TRIANGLE]);
  const low = lowCorner(params, triangle);
  const high = highCorner(params, triangle);
  const lowest = i32x4.sub(i32x4.shuffle(low, low, 2, 2, 2, 2), i32x4.splat(band.top));
  const highest = i32x4.shuffle(high, high, 2, 2, 2, 2);
  const xs = cornersAlong(triangle, 0);
  const ys = cornersAlong(triangle, 1);
  const area = areaOf(edgesOf(xs), edgesOf(ys));
  const alongX = facingUp(edgesOf(xs), area);
  const alongY = facingUp(edgesOf(ys), area);

  for (let cells = square[CELLS]; cells; cells &= cells - 1) {
    const cell = square[WEST_CELL] + (ctz(cells) & 3);
    const row = square[SOUTH_ROW] + (ctz(cells) >> 2);
    const starts = columnStarts.from(row * params.columnsX + cell);
    const box = boxOf(low, high, cell, row);
    const x = params.originX + cell * CELL;
    const y = params.originY + row * CELL;
    for (let first = starts[0], end = starts[1]; first < end; first += 4) {
      for (let spans = spansMet(surfaces, bottoms, first, end, lowest, highest); spans; spans &= spans - 1) {
        const span = first + ctz(spans);
        if (!(box & ~blocked.pair(span))) continue;
        const bottom = bottoms[span];
        const top = (surfaces[span] & HEIGHT_BITS) + band.top;
        const isWithin = i32(i32x4.extract_lane(low, 2) >= bottom) & i32(i32x4.extract_lane(high, 2) <= top);
        const subcells = isWithin
          ? box & subcellsInside(functionsAt(xs, ys, alongX, alongY, x, y, SUBCELL / 2), alongX, alongY)
          : subcellsUnderSlice(triangle, x, y, params.originZ + bottom, params.originZ + top);
        blocked.setPair(span, blocked.pair(span) | select(ALL_SUBCELLS, subcells, params.plain & i32(subcells !== 0)));
      }
    }
  }
}
