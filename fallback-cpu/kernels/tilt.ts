// The `tilt` stage, which drops the channels in which the ground under the footprint leans too much. That ground is taken
// as its least-squares plane. The plane's slopes are sums of the cells' heights times weights, which
// host/pipeline/tilt-weights.ts works out for each channel.
import { HEIGHT_BITS, NO_SPAN, SLOPE_SHIFT, STEEPEST_SLOPE, TILT_WEIGHT_SHIFT, CELL_SHIFT } from '../../engine/layout';
import { Words } from './common/words';
import { Params } from './common/params';
import { walkSpans } from './footprint/walk';

/** For each channel of a word, the slope along the heading; then for each, the slope across it. */
const slopes = changetype<Words>(memory.data(4 * 64, 16));

/** A plane is no steeper than all its parts, so only the spans within reach of a steep one need be tested. */
export function findTiltedSpans(
  params: Params,
  walk: Words,
  links: Words,
  surfaces: Words,
  visited: Words,
  tilted: Words,
): void {
  for (let span = NO_SPAN + 1; span < params.spanCount; span++) {
    const alongX = max(riseTo(links, surfaces, span, 0), riseTo(links, surfaces, span, 2));
    const alongY = max(riseTo(links, surfaces, span, 1), riseTo(links, surfaces, span, 3));
    const steepest = min(params.maxIncline, params.maxRoll) >> (SLOPE_SHIFT - CELL_SHIFT);
    if (alongX * alongX + alongY * alongY <= steepest * steepest) continue;
    walkSpans(params, span, walk, links, visited);
    for (let step = 0; step < params.walkLength; step++) tilted[visited[step]] = 1;
  }
  tilted[NO_SPAN] = 0;
}

function riseTo(links: Words, surfaces: Words, span: i32, direction: i32): i32 {
  const other = links[4 * span + direction];
  const rise = abs((surfaces[other] & HEIGHT_BITS) - (surfaces[span] & HEIGHT_BITS));
  return other === NO_SPAN ? 0 : min(rise, STEEPEST_SLOPE);
}

export function checkTilts(
  params: Params,
  walk: Words,
  tiltWeights: Words,
  links: Words,
  surfaces: Words,
  tilted: Words,
  visited: Words,
  channels: Words,
  possibleChannels: Words,
): void {
  for (let span = NO_SPAN + 1; span < params.spanCount; span++) {
    if (!tilted[span]) continue;
    let isWalked = false;
    for (let word = 0, at = span * params.words; word < params.words; word++, at++) {
      if (!possibleChannels[at]) continue;
      if (!isWalked) walkSpans(params, span, walk, links, visited);
      isWalked = true;
      const level = levelChannels(params, tiltWeights.from(64 * word * params.walkLength), surfaces, visited);
      channels[at] &= level;
      possibleChannels[at] &= level;
    }
  }
}

function levelChannels(params: Params, weights: Words, surfaces: Words, visited: Words): i32 {
  memory.fill(changetype<usize>(slopes), 0, 4 * 64);
  const base = surfaces[visited[0]] & HEIGHT_BITS;
  for (let step = 1; step < params.walkLength; step++) {
    const rise = (surfaces[visited[step]] & HEIGHT_BITS) - base;
    if (!rise || visited[step] === NO_SPAN) continue;
    for (let i = 0; i < 64; i += 4)
      slopes.setFour(i, i32x4.add(slopes.four(i), i32x4.mul(weights.four(64 * step + i), i32x4.splat(rise))));
  }

  let level = 0;
  for (let channel = 0; channel < 32; channel++) {
    const along = slopeFrom(slopes[channel]);
    const across = slopeFrom(slopes[32 + channel]);
    // At the edge of a channel, a part of the slope along its middle lies across the heading.
    const roll = across + ((along * params.halfChannel) >> SLOPE_SHIFT);
    const isTooSteep = along * along + across * across > params.maxIncline * params.maxIncline;
    if (!isTooSteep && roll <= params.maxRoll) level |= 1 << channel;
  }
  return level;
}

function slopeFrom(sum: i32): i32 {
  return min(abs(sum >> (TILT_WEIGHT_SHIFT + CELL_SHIFT - SLOPE_SHIFT)), STEEPEST_SLOPE);
}
