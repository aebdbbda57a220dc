// The room that a rigid body has to rise and sink on each span, in the records that engine/layout.ts describes.
import {
  CELL,
  CLEARANCE_PRECISION,
  CLEARANCE_WORDS,
  HEIGHT_BITS,
  NO_COLUMN,
  OBSTACLE,
  OVER,
  OVER_DEPTH,
  PRISM_BOTTOM,
  PRISM_ROLE,
  PRISM_TOP,
  PRISM_WORDS,
  UNDER,
  UNDER_DEPTH,
  UNSEEN_AIR,
} from '../../../engine/layout';
import {
  bottomsOf,
  CELLS,
  findLayers,
  listSquares,
  SOUTH_ROW,
  SQUARE_WORDS,
  squares,
  TRIANGLE,
  WEST_CELL,
} from '../common/list-squares';
import { Band, Params } from '../common/params';
import { Words } from '../common/words';
import { subcellsUnderSlice } from '../headroom/slice';
import { columnOf, isGround, subcellsOf } from '../prisms';

/** Finds the triangles over and under a part, which lie in the band `around`. `layers` and `spare` are working memory. */
export function measureClearances(
  params: Params,
  band: Band,
  around: Band,
  triangleCount: i32,
  triangles: Words,
  columnStarts: Words,
  surfaces: Words,
  blocked: Words,
  layers: Words,
  spare: Words,
  clearances: Words,
): void {
  findLayers(params, columnStarts, surfaces, bottomsOf(params, around, surfaces, spare, spare), around.top, layers);
  for (let t = 0; t < triangleCount;) {
    t = listSquares(params, t, triangleCount, triangles, false, layers);
    for (let square = squares; square[CELLS]; square = square.from(SQUARE_WORDS)) {
      const triangle = changetype<Words>(square[TRIANGLE]);
      for (let cells = square[CELLS]; cells; cells &= cells - 1) {
        const cell = square[WEST_CELL] + (ctz(cells) & 3);
        const row = square[SOUTH_ROW] + (ctz(cells) >> 2);
        const x = params.originX + cell * CELL;
        const y = params.originY + row * CELL;
        const starts = columnStarts.from(row * params.columnsX + cell);
        for (let span = starts[0]; span < starts[1]; span++) {
          const height = params.originZ + (surfaces[span] & HEIGHT_BITS);
          const record = clearances.from(CLEARANCE_WORDS * span);
          addTriangle(params, triangle, x, y, height + band.top, 1, ~blocked.pair(span), record);
          if (!band.isBase) addTriangle(params, triangle, x, y, height + band.bottom, -1, ~blocked.pair(span), record);
        }
      }
    }
  }
}

/** Looks up from a part's top if `way` is 1, or down from its bottom if it is -1. The gap is found by bisection. */
function addTriangle(
  params: Params,
  triangle: Words,
  x: i32,
  y: i32,
  end: i32,
  way: i32,
  free: u64,
  record: Words,
): void {
  const subcells = free & subcellsWithin(triangle, x, y, end, way, params.lift);
  if (!subcells) return;
  let least = max(way * (select(lowestOf(triangle), highestOf(triangle), way > 0) - end), 1);
  let most = min(way * (select(highestOf(triangle), lowestOf(triangle), way > 0) - end), params.lift);
  while (most - least > CLEARANCE_PRECISION) {
    const middle = (least + most) >> 1;
    if (free & subcellsWithin(triangle, x, y, end, way, middle)) most = middle;
    else least = middle;
  }
  addToRecord(params, record, way, subcells, least);
}

function subcellsWithin(triangle: Words, x: i32, y: i32, end: i32, way: i32, gap: i32): u64 {
  return subcellsUnderSlice(triangle, x, y, min(end + way, end + way * gap), max(end + way, end + way * gap));
}

function lowestOf(triangle: Words): i32 {
  return min(triangle[2], min(triangle[5], triangle[8]));
}

function highestOf(triangle: Words): i32 {
  return max(triangle[2], max(triangle[5], triangle[8]));
}

/** Likewise for prisms. Those in doubt go in `suspectClearances`. `covered` has only the triangles' ground yet. */
export function measurePrismClearances(
  params: Params,
  band: Band,
  prismCount: i32,
  prisms: Words,
  columnStarts: Words,
  surfaces: Words,
  covered: Words,
  blocked: Words,
  clearances: Words,
  suspectClearances: Words,
): void {
  for (let p = 0; p < prismCount; p++) {
    const prism = prisms.from(p * PRISM_WORDS);
    const column = columnOf(params, prism);
    if (column === NO_COLUMN) continue;
    const records = prism[PRISM_ROLE] <= OBSTACLE ? clearances : suspectClearances;
    const bottom = prism[isGround(prism) ? PRISM_TOP : PRISM_BOTTOM];
    for (let span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
      const height = params.worldZ + (surfaces[span] & HEIGHT_BITS);
      const record = records.from(CLEARANCE_WORDS * span);
      let subcells = subcellsOf(prism) & ~blocked.pair(span);
      if (prism[PRISM_ROLE] === UNSEEN_AIR) subcells &= ~covered.pair(span);
      addToRecord(params, record, 1, subcells, bottom - height - band.top);
      if (!band.isBase) addToRecord(params, record, -1, subcells, height + band.bottom - prism[PRISM_TOP]);
    }
  }
}

function addToRecord(params: Params, record: Words, way: i32, subcells: u64, gap: i32): void {
  if (!subcells || gap < 1 || gap > params.lift) return;
  const set = record.from(way > 0 ? OVER : UNDER);
  set.setPair(0, set.pair(0) | subcells);
  const depth = way > 0 ? OVER_DEPTH : UNDER_DEPTH;
  record[depth] = max(record[depth], params.lift + 1 - gap);
}
