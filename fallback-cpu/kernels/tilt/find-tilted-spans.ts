// Marks the spans on which the robot may lean too much. A plane is no steeper than all its parts, so those are the spans
// within reach of a steep one. A cell that is wholly blocked is under no footprint, and so does not count.
import {
  ACROSS_WEIGHTS,
  CELL_SHIFT,
  EAST,
  HEIGHT_BITS,
  NORTH,
  NO_SPAN,
  SLOPE_SHIFT,
  SOUTH,
  STEEPEST_SLOPE,
  STEP_WEIGHTS,
  WEST,
} from '../../../engine/layout';
import { Arena } from '../common/arena';
import { Params } from '../common/params';
import { ALL_SUBCELLS, Words } from '../common/words';
import { visit } from '../footprint/walk';
import { SLOPE_ROUNDING, SUM_PER_SLOPE } from './check-tilts';
import { Relief } from './relief';

/** For the rounding of weights. */
const MARGIN = 0.95;

/** `free` is where free memory begins. */
export function findTiltedSpans(
  params: Params,
  walk: Words,
  tiltWeights: Words,
  columnStarts: Words,
  connections: Words,
  surfaces: Words,
  blocked: Words,
  visited: Words,
  tilted: Words,
  free: usize,
): void {
  const relief = Relief.of(Arena.at(free), params, columnStarts, surfaces);
  const harmless = harmlessRange(params, tiltWeights);
  const steepest = min(params.maxIncline, params.maxRoll) >> (SLOPE_SHIFT - CELL_SHIFT);
  let column = 0;
  for (let span = NO_SPAN + 1, end = params.spanCount; span < end; span++) {
    if (isLevel(connections, surfaces, span) || blocked.pair(span) === ALL_SUBCELLS) continue;
    const alongX = max(
      riseTo(connections, surfaces, blocked, span, EAST),
      riseTo(connections, surfaces, blocked, span, WEST),
    );
    const alongY = max(
      riseTo(connections, surfaces, blocked, span, NORTH),
      riseTo(connections, surfaces, blocked, span, SOUTH),
    );
    if (alongX * alongX + alongY * alongY <= steepest * steepest) continue;

    while (columnStarts[column + 1] <= span) column++;
    const height = surfaces[span] & HEIGHT_BITS;
    const range = relief.rangeAround(column % params.columnsX, column / params.columnsX, height, 2 * params.reach);
    if (range <= harmless) continue;
    visited[0] = span;
    tilted[span] = 1;
    for (let step = 1, length = params.walkLength; step < length; step++)
      tilted[visit(step, walk, connections, visited)] = 1;
  }
  tilted[NO_SPAN] = 0;
}

/** Ground whose heights are all within so many units of each other passes in every channel. */
function harmlessRange(params: Params, tiltWeights: Words): i32 {
  let least = f64.MAX_VALUE;
  for (let channel = 0; channel < 32 * params.words; channel++) {
    // The weights add up to zero, so a slope is at most half the range times the sum of their sizes.
    const weights = tiltWeights.from(STEP_WEIGHTS * (channel >> 5) * params.walkLength + (channel & 31));
    let along: f64 = 0;
    let across: f64 = 0;
    for (let at = 0; at < STEP_WEIGHTS * params.walkLength; at += STEP_WEIGHTS) {
      along += abs(weights[at]) / 2.0;
      across += abs(weights[at + ACROSS_WEIGHTS]) / 2.0;
    }
    const roll = across + (along * params.halfChannel) / <f64>((<i32>1) << SLOPE_SHIFT);
    const incline = sqrt(along * along + across * across);
    least = min(least, min((params.maxIncline - SLOPE_ROUNDING) / incline, (params.maxRoll - SLOPE_ROUNDING) / roll));
  }
  return <i32>min<f64>(MARGIN * least * <f64>SUM_PER_SLOPE, <f64>HEIGHT_BITS);
}

function isLevel(connections: Words, surfaces: Words, span: i32): bool {
  const own = surfaces[span];
  const alongX = (surfaces[connections[4 * span + EAST]] ^ own) | (surfaces[connections[4 * span + WEST]] ^ own);
  return !(alongX | (surfaces[connections[4 * span + NORTH]] ^ own) | (surfaces[connections[4 * span + SOUTH]] ^ own));
}

function riseTo(connections: Words, surfaces: Words, blocked: Words, span: i32, direction: i32): i32 {
  const other = connections[4 * span + direction];
  const rise = abs((surfaces[other] & HEIGHT_BITS) - (surfaces[span] & HEIGHT_BITS));
  return select(0, min(rise, STEEPEST_SLOPE), i32(other === NO_SPAN) | i32(blocked.pair(other) === ALL_SUBCELLS));
}
