// Finds the subcells of each span that have something to stand on: a face within a step of the span's height, over the
// subcell's centre. With `keepsHeights`, it also finds each subcell's height. A steep face counts only in an *inner* span,
// with ground on all four sides: among other ground it is a speck or a riser, but at the ground's rim it is where that ends.
import {
  CELL,
  CELL_SHIFT,
  GRADIENT,
  HEIGHT_BITS,
  NO_SPAN,
  OVERHUNG,
  RIM_DEPTH,
  STEEP,
  SUBCELL,
  SUBCELL_SHIFT,
  SUBCELLS,
  TRIANGLE_WORDS,
} from '../../../engine/layout';
import { areaOf, cornersAlong, edgesOf, facingUp, functionsAt, subcellsInside } from '../common/edge-functions';
import {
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
import { Params } from '../common/params';
import { boxOf, centreOf, heightAt, highCorner, lowCorner } from '../common/triangles';
import { ALL_SUBCELLS, clamp, Words } from '../common/words';
import { subcellsUnderSlice } from '../headroom/slice';
import { spanAt } from './span-at';

/** One unit of slack keeps a centre from falling into the hairline between two rounded triangles. */
const SLACK = 1;
/** A span whose range of heights begins here meets no triangle. */
const OUT_OF_REACH = i32.MAX_VALUE;

/**
 * The three outputs begin as zeros. `realEdges` gets a 1 where a hole cannot be a scan's fault: a face runs down from the
 * ground, or the ground is modelled. That is worked out only at and beside possible holes.
 * `groundBottoms` and `groundLayers` are working memory.
 */
export function coverSubcells(
  params: Params,
  triangleCount: i32,
  triangles: Words,
  columnStarts: Words,
  surfaces: Words,
  connections: Words,
  blocked: Words,
  groundBottoms: Words,
  groundLayers: Words,
  covered: Words,
  subcellHeights: Words,
  realEdges: Words,
): void {
  // Unless its height is wanted, it is all the same whether a blocked subcell is covered.
  for (let span = NO_SPAN + 1; !params.keepsHeights && span < params.spanCount; span++)
    covered.setPair(span, blocked.pair(span));
  for (let t = 0; t < triangleCount; t++) {
    const triangle = triangles.from(t * TRIANGLE_WORDS);
    if (triangle[GRADIENT] !== STEEP)
      coverWithWalkable(params, triangle, columnStarts, surfaces, covered, subcellHeights, realEdges);
    else if (params.fineStep | params.lift) raiseAlongEdges(params, triangle, columnStarts, surfaces, subcellHeights);
  }

  const climb = params.climb;
  findOpenSpans(params, surfaces, connections, covered, realEdges, groundBottoms);
  findLayers(params, columnStarts, surfaces, groundBottoms, climb, groundLayers);
  for (let t = 0; t < triangleCount;) {
    t = listSquares(params, t, triangleCount, triangles, true, groundLayers);
    for (let square = squares; square[CELLS]; square = square.from(SQUARE_WORDS))
      coverWithSteep(params, square, columnStarts, surfaces, connections, groundBottoms, covered, realEdges);
  }
}

/** Most cells of a large face lie wholly inside it or outside it, which their corners tell. */
function coverWithWalkable(
  params: Params,
  triangle: Words,
  columnStarts: Words,
  surfaces: Words,
  covered: Words,
  subcellHeights: Words,
  realEdges: Words,
): void {
  const climb = params.climb;
  const low = lowCorner(params, triangle);
  const high = highCorner(params, triangle);
  const bottom = i32x4.extract_lane(low, 2);
  const top = i32x4.extract_lane(high, 2);
  const west = max(i32x4.extract_lane(low, 0) >> CELL_SHIFT, 0);
  const east = min(i32x4.extract_lane(high, 0) >> CELL_SHIFT, params.columnsX - 1);
  const north = min(i32x4.extract_lane(high, 1) >> CELL_SHIFT, params.columnsY - 1);
  const isReal = isModelled(low, high);

  const xs = cornersAlong(triangle, 0);
  const ys = cornersAlong(triangle, 1);
  const area = areaOf(edgesOf(xs), edgesOf(ys));
  if (!area) return;
  const alongX = facingUp(edgesOf(xs), area);
  const alongY = facingUp(edgesOf(ys), area);
  // What the functions gain from a cell's first subcell to its best one and its worst.
  const zero = i32x4.splat(0);
  const across = i32x4.splat(CELL - SUBCELL);
  const toBest = i32x4.mul(i32x4.sub(i32x4.max_s(alongX, zero), i32x4.min_s(alongY, zero)), across);
  const toWorst = i32x4.mul(i32x4.sub(i32x4.min_s(alongX, zero), i32x4.max_s(alongY, zero)), across);
  const perCell = i32x4.shl(alongY, CELL_SHIFT);
  const keepsHeights = params.keepsHeights;

  for (let row = max(i32x4.extract_lane(low, 1) >> CELL_SHIFT, 0); row <= north; row++) {
    const y = params.originY + row * CELL;
    const starts = columnStarts.from(row * params.columnsX);
    let atFirst = functionsAt(xs, ys, alongX, alongY, params.originX + west * CELL, y, SLACK);
    for (let cell = west; cell <= east; cell++, atFirst = i32x4.sub(atFirst, perCell)) {
      if (i32x4.bitmask(i32x4.add(atFirst, toBest))) continue;
      let subcells = ALL_SUBCELLS;
      // With its slack, a sharp corner of the triangle reaches past its box.
      if (i32x4.bitmask(i32x4.add(atFirst, toWorst)))
        subcells = subcellsInside(atFirst, alongX, alongY) & boxOf(low, high, cell, row);
      for (let span = starts[cell], end = subcells ? starts[cell + 1] : 0; span < end; span++) {
        const height = surfaces[span] & HEIGHT_BITS;
        if (<u32>(height - bottom + climb) > <u32>(top - bottom + 2 * climb)) continue;
        realEdges[span] |= isReal;
        const x = params.originX + cell * CELL;
        const isFar = max(top - height, height - bottom) > climb;
        if (isFar && abs(clamp(heightAt(params, triangle, x + CELL / 2, y + CELL / 2), bottom, top) - height) > climb)
          continue;
        covered.setPair(span, covered.pair(span) | subcells);
        if (keepsHeights) raise(params, triangle, x, y, subcells, subcellHeights.from(SUBCELLS * span));
      }
    }
  }
}

/** No scan has a face that is both exactly level and as long as a cell. */
function isModelled(low: v128, high: v128): i32 {
  const isLong = i32((i32x4.bitmask(i32x4.ge_s(i32x4.sub(high, low), i32x4.splat(CELL))) & 3) !== 0);
  return i32(i32x4.extract_lane(low, 2) === i32x4.extract_lane(high, 2)) & isLong;
}

/** Raises some subcells of the cell at x, y to a walkable triangle. */
function raise(params: Params, triangle: Words, x: i32, y: i32, subcells: u64, heights: Words): void {
  const bottom = i32x4.extract_lane(lowCorner(params, triangle), 2);
  const top = i32x4.extract_lane(highCorner(params, triangle), 2);
  for (let bits = subcells; bits; bits &= bits - 1) {
    const subcell = <i32>ctz(bits);
    const here = heightAt(params, triangle, x + centreOf(subcell & 7), y + centreOf(subcell >> 3));
    heights[subcell] = max(heights[subcell], clamp(here, bottom, top) + 1);
  }
}

/** Steep faces matter only to the inner spans that are not covered yet, and to the spans around a possible pinhole. */
function findOpenSpans(
  params: Params,
  surfaces: Words,
  connections: Words,
  covered: Words,
  realEdges: Words,
  groundBottoms: Words,
): void {
  const climb = params.climb;
  const end = params.spanCount;
  for (let span = 0; span < end; span += 4) groundBottoms.setFour(span, i32x4.splat(OUT_OF_REACH));
  for (let span = NO_SPAN + 1; span < end; span++) {
    if (covered.pair(span) === ALL_SUBCELLS || !isInner(connections, surfaces, span)) continue;
    groundBottoms[span] = (surfaces[span] & HEIGHT_BITS) - climb;
    let mayBePinhole = true;
    for (let i = 0; mayBePinhole && i < 9; i++) {
      const beside = spanAt(connections, span, (i % 3) - 1, i / 3 - 1);
      mayBePinhole = beside !== NO_SPAN && !realEdges[beside];
    }
    for (let i = 0; mayBePinhole && i < 9; i++) {
      const beside = spanAt(connections, span, (i % 3) - 1, i / 3 - 1);
      groundBottoms[beside] = (surfaces[beside] & HEIGHT_BITS) - climb;
    }
  }
}

function isInner(connections: Words, surfaces: Words, span: i32): bool {
  const around = connections.from(4 * span);
  const flags = surfaces[span] | surfaces[around[0]] | surfaces[around[1]] | surfaces[around[2]] | surfaces[around[3]];
  return i32x4.all_true(around.four(0)) && !(flags & OVERHUNG);
}

function coverWithSteep(
  params: Params,
  square: Words,
  columnStarts: Words,
  surfaces: Words,
  connections: Words,
  groundBottoms: Words,
  covered: Words,
  realEdges: Words,
): void {
  const climb = params.climb;
  const triangle = changetype<Words>(square[TRIANGLE]);
  const low = lowCorner(params, triangle);
  const high = highCorner(params, triangle);
  const bottom = i32x4.extract_lane(low, 2);
  const lowest = i32x4.splat(bottom - climb);
  const highest = i32x4.shuffle(high, high, 2, 2, 2, 2);
  const isReal = isModelled(low, high);
  const xs = cornersAlong(triangle, 0);
  const ys = cornersAlong(triangle, 1);
  const area = areaOf(edgesOf(xs), edgesOf(ys));
  const alongX = facingUp(edgesOf(xs), area);
  const alongY = facingUp(edgesOf(ys), area);

  for (let cells = square[CELLS]; cells; cells &= cells - 1) {
    const cell = square[WEST_CELL] + (ctz(cells) & 3);
    const row = square[SOUTH_ROW] + (ctz(cells) >> 2);
    const starts = columnStarts.from(row * params.columnsX + cell);
    const box = select<u64>(boxOf(low, high, cell, row), 0, area);
    const x = params.originX + cell * CELL;
    const y = params.originY + row * CELL;
    for (let first = starts[0], end = starts[1]; first < end; first += 4) {
      for (let spans = spansMet(surfaces, groundBottoms, first, end, lowest, highest); spans; spans &= spans - 1) {
        const span = first + ctz(spans);
        const height = surfaces[span] & HEIGHT_BITS;
        realEdges[span] |= isReal | i32(bottom < height - RIM_DEPTH);
        let subcells = box & ~covered.pair(span);
        if (!subcells || !isInner(connections, surfaces, span)) continue;
        subcells &= subcellsInside(functionsAt(xs, ys, alongX, alongY, x, y, SLACK), alongX, alongY);
        // Conditions are joined with `&`, since branches here are hard to predict.
        if (i32(subcells !== 0) & i32(max(height - bottom, i32x4.extract_lane(high, 2) - height) > climb)) {
          const level = params.originZ + height;
          subcells &= subcellsUnderSlice(triangle, x, y, level - climb, level + climb);
        }
        covered.setPair(span, covered.pair(span) | subcells);
      }
    }
  }
}

/** A fin may stand between the centres of all subcells, so a steep face gives its heights along its edges. */
function raiseAlongEdges(
  params: Params,
  triangle: Words,
  columnStarts: Words,
  surfaces: Words,
  subcellHeights: Words,
): void {
  const origin = changetype<Words>(params).four(0);
  for (let to = 0, from = 6; to < 9; from = to, to += 3) {
    const start = i32x4.sub(triangle.four(from), origin);
    const edge = i32x4.sub(triangle.four(to), triangle.four(from));
    const length = max(abs(i32x4.extract_lane(edge, 0)), abs(i32x4.extract_lane(edge, 1)));
    // Samples are half a subcell apart at most, and their number is a power of two.
    const shift = 32 - clz((2 * length) >> SUBCELL_SHIFT);
    for (let sample = 0; sample < 1 << shift; sample++) {
      const point = i32x4.add(start, i32x4.shr_s(i32x4.mul(edge, i32x4.splat(sample)), shift));
      const x = i32x4.extract_lane(point, 0);
      const y = i32x4.extract_lane(point, 1);
      const z = i32x4.extract_lane(point, 2);
      if (<u32>(x >> CELL_SHIFT) >= <u32>params.columnsX || <u32>(y >> CELL_SHIFT) >= <u32>params.columnsY) continue;
      const column = (y >> CELL_SHIFT) * params.columnsX + (x >> CELL_SHIFT);
      const subcell = 8 * ((y >> SUBCELL_SHIFT) & 7) + ((x >> SUBCELL_SHIFT) & 7);
      for (let span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
        const at = SUBCELLS * span + subcell;
        if (abs(z - (surfaces[span] & HEIGHT_BITS)) <= params.climb)
          subcellHeights[at] = max(subcellHeights[at], z + 1);
      }
    }
  }
}
