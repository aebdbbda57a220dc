// The `headroom` stage. It first lists the pairs of a triangle and a span that may touch, which is cheap, and then
// slices the triangle of each pair (slice.ts), which is not. The GPU runs these two steps as separate kernels.
import { CELL, GROUND_ONLY, HEIGHT_BITS, TRIANGLE_WORDS } from '../../../engine/layout';
import { ALL_SUBCELLS, Words } from '../common/words';
import { findBands, listPairs, PAIR_SPAN, PAIR_TRIANGLE, PAIR_WORDS, PAIR_X, PAIR_Y } from '../common/list-pairs';
import { Params } from '../common/params';
import { boxOf, highCorner, lowCorner } from '../common/triangles';
import { subcellsUnderSlice } from './slice';

/**
 * Marks in `blocked` the subcells of each span in which a triangle passes through the robot's body.
 * `bands` and `pairs` are working memory.
 */
export function checkHeadroom(
  params: Params,
  triangleCount: i32,
  triangles: Words,
  columnStarts: Words,
  surfaces: Words,
  bodyBottoms: Words,
  bands: Words,
  blocked: Words,
  pairs: Words,
): void {
  findBands(params, columnStarts, surfaces, bodyBottoms, params.headroom, bands);
  for (let t = 0; t < triangleCount;) {
    t = listPairs(
      params,
      t,
      triangleCount,
      triangles,
      GROUND_ONLY,
      false,
      columnStarts,
      surfaces,
      bodyBottoms,
      params.headroom,
      bands,
      pairs,
    );
    blockSubcells(params, triangles, surfaces, bodyBottoms, blocked, pairs);
  }
}

/** Slices the triangle of each pair. Conditions are joined with `&`, since branches here are hard to predict. */
function blockSubcells(
  params: Params,
  triangles: Words,
  surfaces: Words,
  bodyBottoms: Words,
  blocked: Words,
  pairs: Words,
): void {
  const originZ = params.originZ;
  for (let pair = pairs; pair[PAIR_TRIANGLE] >= 0; pair = pair.from(PAIR_WORDS)) {
    const triangle = triangles.from(pair[PAIR_TRIANGLE] * TRIANGLE_WORDS);
    const span = pair[PAIR_SPAN];
    const low = lowCorner(params, triangle);
    const high = highCorner(params, triangle);
    const x = params.originX + pair[PAIR_X] * CELL;
    const y = params.originY + pair[PAIR_Y] * CELL;
    const height = surfaces[span] & HEIGHT_BITS;
    // Slicing is slow, and adds nothing once the triangle's whole box is blocked.
    const open = boxOf(low, high, pair[PAIR_X], pair[PAIR_Y]) & ~blocked.pair(span);
    if (!open) continue;
    const subcells = subcellsUnderSlice(
      triangle,
      x,
      y,
      originZ + bodyBottoms[span],
      originZ + height + params.headroom,
    );
    blocked.setPair(span, blocked.pair(span) | select(ALL_SUBCELLS, subcells, params.plain & i32(subcells !== 0)));
  }
}
