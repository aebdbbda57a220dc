// Finds the subcells of each span that have something to stand on: a face within a step of the span's height, over the
// subcell's centre. With `keepsHeights`, it also finds each subcell's height.
import {
  CELL,
  CELL_SHIFT,
  GRADIENT,
  GROUND_ONLY,
  HEIGHT_BITS,
  NO_SPAN,
  RIM_DEPTH,
  STEEP,
  SUBCELL,
  SUBCELL_SHIFT,
  SUBCELLS,
  TRIANGLE_WORDS,
} from '../../../engine/layout';
import { ALL_SUBCELLS, clamp, Words } from '../common/words';
import { findBands, listPairs, PAIR_SPAN, PAIR_TRIANGLE, PAIR_WORDS, PAIR_X, PAIR_Y } from '../common/list-pairs';
import { Params } from '../common/params';
import { boxOf, centreOf, heightAt, highCorner, lowCorner } from '../common/triangles';
import { subcellsUnderSlice } from '../headroom/slice';

/**
 * `groundBottoms`, `groundBands` and `pairs` are working memory.
 * The three outputs begin as zeros. `realEdges` gets a 1 where a hole cannot be a scan's fault: a face runs down from the
 * ground, or the ground is modelled or was found among points.
 */
export function coverSubcells(
  params: Params,
  triangleCount: i32,
  triangles: Words,
  columnStarts: Words,
  surfaces: Words,
  blocked: Words,
  groundBottoms: Words,
  groundBands: Words,
  pairs: Words,
  covered: Words,
  subcellHeights: Words,
  realEdges: Words,
): void {
  const climb = params.climb;
  for (let span = 0; span < params.spanCount; span++) {
    groundBottoms[span] = (surfaces[span] & HEIGHT_BITS) - climb;
    // Unless its height is wanted, it is all the same whether a blocked subcell is covered.
    if (!params.keepsHeights && span !== NO_SPAN) covered.setPair(span, blocked.pair(span));
  }
  findBands(params, columnStarts, surfaces, groundBottoms, climb, groundBands);

  // Steep faces come second, and then seldom find anything left to cover.
  for (let pass = 0; pass < 2; pass++) {
    for (let t = 0; t < triangleCount;) {
      t = listPairs(
        params,
        t,
        triangleCount,
        triangles,
        STEEP,
        pass === 1,
        columnStarts,
        surfaces,
        groundBottoms,
        climb,
        groundBands,
        pairs,
      );
      coverPairs(params, triangles, surfaces, pairs, covered, subcellHeights, realEdges);
    }
  }
  for (let t = 0; params.fineStep && t < triangleCount; t++) {
    const triangle = triangles.from(t * TRIANGLE_WORDS);
    if (triangle[GRADIENT] === STEEP) raiseAlongEdges(params, triangle, columnStarts, surfaces, subcellHeights);
  }
}

/** Conditions are joined with `&` and `|`, since branches here are hard to predict. */
function coverPairs(
  params: Params,
  triangles: Words,
  surfaces: Words,
  pairs: Words,
  covered: Words,
  subcellHeights: Words,
  realEdges: Words,
): void {
  const climb = params.climb;
  for (let pair = pairs; pair[PAIR_TRIANGLE] >= 0; pair = pair.from(PAIR_WORDS)) {
    const triangle = triangles.from(pair[PAIR_TRIANGLE] * TRIANGLE_WORDS);
    const span = pair[PAIR_SPAN];
    const gradient = triangle[GRADIENT];
    if (gradient === GROUND_ONLY) {
      realEdges[span] = 1;
      covered.setPair(span, ALL_SUBCELLS);
      continue;
    }
    const low = lowCorner(params, triangle);
    const high = highCorner(params, triangle);
    const bottom = i32x4.extract_lane(low, 2);
    const top = i32x4.extract_lane(high, 2);
    const height = surfaces[span] & HEIGHT_BITS;
    // No scan has a face that is both exactly level and as long as a cell.
    const isLong = i32((i32x4.bitmask(i32x4.ge_s(i32x4.sub(high, low), i32x4.splat(CELL))) & 3) !== 0);
    realEdges[span] |= (i32(top === bottom) & isLong) | (i32(gradient === STEEP) & i32(bottom < height - RIM_DEPTH));

    const wantsHeights = params.keepsHeights !== 0 && gradient !== STEEP;
    const box = boxOf(low, high, pair[PAIR_X], pair[PAIR_Y]);
    if (!wantsHeights && !(box & ~covered.pair(span))) continue;
    const x = params.originX + pair[PAIR_X] * CELL;
    const y = params.originY + pair[PAIR_Y] * CELL;
    let subcells = centresUnder(triangle, x, y, box);

    if (gradient !== STEEP) {
      const atCentre = clamp(heightAt(params, triangle, x + CELL / 2, y + CELL / 2), bottom, top);
      if (abs(atCentre - height) > climb) continue;
    } else if (subcells & ~covered.pair(span) && (bottom < height - climb || top > height + climb)) {
      const level = params.originZ + height;
      subcells &= subcellsUnderSlice(triangle, x, y, level - climb, level + climb);
    }
    covered.setPair(span, covered.pair(span) | subcells);

    for (let bits = wantsHeights ? subcells : 0; bits; bits &= bits - 1) {
      const subcell = <i32>ctz(bits);
      const here = heightAt(params, triangle, x + centreOf(subcell & 7), y + centreOf(subcell >> 3));
      const at = SUBCELLS * span + subcell;
      subcellHeights[at] = max(subcellHeights[at], clamp(here, bottom, top) + 1);
    }
  }
}

/**
 * Of the subcells in `box`, those whose centres lie under the triangle, whichever way it faces. The cell's corner is at
 * x, y. One unit of slack keeps a centre from falling into the hairline between two rounded triangles.
 */
function centresUnder(triangle: Words, x: i32, y: i32, box: u64): u64 {
  // The three edges side by side.
  const fromX = i32x4.sub(i32x4(triangle[0], triangle[3], triangle[6], triangle[0]), i32x4.splat(x + SUBCELL / 2));
  const fromY = i32x4.sub(i32x4(triangle[1], triangle[4], triangle[7], triangle[1]), i32x4.splat(y + SUBCELL / 2));
  let alongX = i32x4.sub(i32x4.shuffle(fromX, fromX, 1, 2, 0, 1), fromX);
  let alongY = i32x4.sub(i32x4.shuffle(fromY, fromY, 1, 2, 0, 1), fromY);
  const area =
    i32x4.extract_lane(alongX, 0) * i32x4.extract_lane(alongY, 1) -
    i32x4.extract_lane(alongY, 0) * i32x4.extract_lane(alongX, 1);
  const sign = i32x4.splat(i32(area > 0) - i32(area < 0));
  alongX = i32x4.mul(alongX, sign);
  alongY = i32x4.mul(alongY, sign);

  // Each edge's function, over the width of a subcell. No edge is longer than 16 cells, so what it gains across a cell
  // fits in 16 bits, and a value that saturates keeps its sign.
  const slack = i32x4.add(i32x4.abs(alongX), i32x4.abs(alongY));
  const atFirst = i32x4.add(i32x4.sub(i32x4.mul(alongY, fromX), i32x4.mul(alongX, fromY)), slack);
  const firsts = i16x8.narrow_i32x4_s(i32x4.shr_s(atFirst, SUBCELL_SHIFT), sign);
  const steps = i16x8.narrow_i32x4_s(i32x4.neg(alongY), alongX);
  const columns = i16x8(0, 1, 2, 3, 4, 5, 6, 7);
  let a = i16x8.add_sat_s(
    i16x8.splat(i16x8.extract_lane_s(firsts, 0)),
    i16x8.mul(columns, i16x8.splat(i16x8.extract_lane_s(steps, 0))),
  );
  let b = i16x8.add_sat_s(
    i16x8.splat(i16x8.extract_lane_s(firsts, 1)),
    i16x8.mul(columns, i16x8.splat(i16x8.extract_lane_s(steps, 1))),
  );
  let c = i16x8.add_sat_s(
    i16x8.splat(i16x8.extract_lane_s(firsts, 2)),
    i16x8.mul(columns, i16x8.splat(i16x8.extract_lane_s(steps, 2))),
  );
  const perRowA = i16x8.splat(i16x8.extract_lane_s(steps, 4));
  const perRowB = i16x8.splat(i16x8.extract_lane_s(steps, 5));
  const perRowC = i16x8.splat(i16x8.extract_lane_s(steps, 6));
  let outside: u64 = 0;
  for (let row = 0; row < 8; row += 2) {
    const nextA = i16x8.add_sat_s(a, perRowA);
    const nextB = i16x8.add_sat_s(b, perRowB);
    const nextC = i16x8.add_sat_s(c, perRowC);
    const twoRows = i8x16.narrow_i16x8_s(v128.or(a, v128.or(b, c)), v128.or(nextA, v128.or(nextB, nextC)));
    outside |= (<u64>i8x16.bitmask(twoRows)) << (8 * row);
    a = i16x8.add_sat_s(nextA, perRowA);
    b = i16x8.add_sat_s(nextB, perRowB);
    c = i16x8.add_sat_s(nextC, perRowC);
  }
  return select<u64>(box & ~outside, 0, area);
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
