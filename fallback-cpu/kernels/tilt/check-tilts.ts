// The `tilt` stage, which drops the channels in which the ground under the footprint leans too much. That ground is taken
// as its least-squares plane. The plane's slopes are sums of the cells' heights times weights, which
// host/pipeline/tilt-weights.ts works out for each channel.
import {
  ACROSS_WEIGHTS,
  HEIGHT_BITS,
  NO_SPAN,
  SLOPE_SHIFT,
  STEEPEST_SLOPE,
  STEP_WEIGHTS,
  TILT_SUM_SHIFT,
} from '../../../engine/layout';
import { Words } from '../common/words';
import { Params } from '../common/params';
import { visit } from '../footprint/walk';

/** More than rounding can add to a slope. */
export const SLOPE_ROUNDING = 2;
export const SUM_PER_SLOPE = 1 << TILT_SUM_SHIFT;

/** `rises` and `leverages` are working memory, with two words and one for each step. */
export function checkTilts(
  params: Params,
  walk: Words,
  tiltWeights: Words,
  connections: Words,
  surfaces: Words,
  tilted: Words,
  visited: Words,
  rises: Words,
  leverages: Words,
  channels: Words,
  possibleChannels: Words,
  openChannels: Words,
): void {
  findLeverages(params, tiltWeights, leverages);
  const halfChannel = params.halfChannel / <f64>((<i32>1) << SLOPE_SHIFT);
  const limit = <i64>min<f64>(params.maxIncline, params.maxRoll / (1 + halfChannel));
  const harmless = (limit - SLOPE_ROUNDING) * SUM_PER_SLOPE;
  for (let span = NO_SPAN + 1; span < params.spanCount; span++) {
    if (!tilted[span]) continue;
    let count = -1;
    for (let word = 0, at = span * params.words; word < params.words; word++, at++) {
      if (!openChannels[at]) continue;
      if (count < 0) count = listRises(params, span, walk, connections, surfaces, visited, rises);
      if (mostLean(rises, count, leverages) <= harmless) break;
      const weights = tiltWeights.from(STEP_WEIGHTS * word * params.walkLength);
      let dropped = 0;
      for (let first = 0; first < 32; first += 8) {
        if ((openChannels[at] >> first) & 0xff) dropped |= leaning(params, weights.from(first), rises, count) << first;
      }
      channels[at] &= ~dropped;
      possibleChannels[at] &= ~dropped;
      openChannels[at] &= ~dropped;
    }
  }
}

/** For each step, the most that a unit of rise there adds to the length of the two sums, in any channel. */
function findLeverages(params: Params, tiltWeights: Words, leverages: Words): void {
  for (let step = 0; step < params.walkLength; step++) {
    let most: f64 = 0;
    for (let channel = 0; channel < 32 * params.words; channel++) {
      const weights = tiltWeights.from(STEP_WEIGHTS * ((channel >> 5) * params.walkLength + step) + (channel & 31));
      most = max(most, <f64>weights[0] * weights[0] + <f64>weights[ACROSS_WEIGHTS] * weights[ACROSS_WEIGHTS]);
    }
    leverages[step] = <i32>ceil(sqrt(most));
  }
}

/** A bound on that length, which spares the sums where only a few cells are off the level. */
function mostLean(rises: Words, count: i32, leverages: Words): i64 {
  let lean: i64 = 0;
  for (let i = 0; i < count; i += 2) lean += <i64>abs(rises[i + 1]) * leverages[<u32>rises[i] / STEP_WEIGHTS];
  return lean;
}

/** Lists where the weights are, and the rise from the span, for each cell that is not level with it. Returns the words. */
function listRises(
  params: Params,
  span: i32,
  walk: Words,
  connections: Words,
  surfaces: Words,
  visited: Words,
  rises: Words,
): i32 {
  visited[0] = span;
  const base = surfaces[span] & HEIGHT_BITS;
  let count = 0;
  for (let step = 1, length = params.walkLength; step < length; step++) {
    const here = visit(step, walk, connections, visited);
    const rise = (surfaces[here] & HEIGHT_BITS) - base;
    rises[count] = STEP_WEIGHTS * step;
    rises[count + 1] = rise;
    count += 2 * (i32(rise !== 0) & i32(here !== NO_SPAN));
  }
  return count;
}

/** A bit for each of eight channels in which the ground leans too much. */
function leaning(params: Params, weights: Words, rises: Words, count: i32): i32 {
  let alongLow = i32x4.splat(0);
  let alongHigh = alongLow;
  let acrossLow = alongLow;
  let acrossHigh = alongLow;
  for (let i = 0; i < count; i += 2) {
    const own = weights.from(rises[i]);
    const rise = i32x4.splat(rises[i + 1]);
    alongLow = i32x4.add(alongLow, i32x4.mul(own.four(0), rise));
    alongHigh = i32x4.add(alongHigh, i32x4.mul(own.four(4), rise));
    acrossLow = i32x4.add(acrossLow, i32x4.mul(own.four(ACROSS_WEIGHTS), rise));
    acrossHigh = i32x4.add(acrossHigh, i32x4.mul(own.four(ACROSS_WEIGHTS + 4), rise));
  }
  return pastLimits(params, alongLow, acrossLow) | (pastLimits(params, alongHigh, acrossHigh) << 4);
}

function pastLimits(params: Params, alongSums: v128, acrossSums: v128): i32 {
  const along = slopesFrom(alongSums);
  const across = slopesFrom(acrossSums);
  // At the edge of a channel, a part of the slope along its middle lies across the heading.
  const roll = i32x4.add(across, i32x4.shr_s(i32x4.mul(along, i32x4.splat(params.halfChannel)), SLOPE_SHIFT));
  const inclineSquared = i32x4.add(i32x4.mul(along, along), i32x4.mul(across, across));
  const areTooSteep = i32x4.gt_s(inclineSquared, i32x4.splat(params.maxIncline * params.maxIncline));
  return i32x4.bitmask(v128.or(areTooSteep, i32x4.gt_s(roll, i32x4.splat(params.maxRoll))));
}

function slopesFrom(sums: v128): v128 {
  const slopes = i32x4.shr_s(sums, TILT_SUM_SHIFT);
  return i32x4.min_s(i32x4.abs(slopes), i32x4.splat(STEEPEST_SLOPE));
}
