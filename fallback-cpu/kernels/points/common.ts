// What the point kernels share. docs/point-clouds.md describes their steps.
import { CLUSTER_INFO, CLUSTER_MEAN, CLUSTER_WORDS, THIN } from '../../../engine/point-layout';
import { Words } from '../common/words';

/** In the order of `POINT_PARAMS` in engine/point-contract.ts, which says what they mean. */
@unmanaged
@final
export class PointParams {
  columnsX: i32 = 0;
  columnsY: i32 = 0;
  climb: i32 = 0;
  headroom: i32 = 0;
  maxRise: i32 = 0;
  maxRiseOfStairs: i32 = 0;
  maxSpan: i32 = 0;
  knee: i32 = 0;
  dropsStrays: i32 = 0;
}

export const NONE = -1;

/** The greatest integer whose square is at most `value`. A double holds any i32 exactly, so this is exact. */
export function squareRoot(value: i32): i32 {
  return <i32>Math.sqrt(<f64>value);
}

/** Of `count` clusters from `first` on, the thin one nearest to a height and within `reach` of it; or `NONE`. */
export function nearestThin(clusters: Words, first: i32, count: i32, height: i32, reach: i32): i32 {
  let nearest = NONE;
  let least = reach + 1;
  for (let cluster = first; cluster < first + count; cluster++) {
    const rise = clusters[cluster * CLUSTER_WORDS + CLUSTER_MEAN] - height;
    if (rise > reach) break;
    if (abs(rise) >= least || !(clusters[cluster * CLUSTER_WORDS + CLUSTER_INFO] & THIN)) continue;
    nearest = cluster;
    least = abs(rise);
  }
  return nearest;
}

/** Which of eight wedges of 45° holds an offset, counted from east toward north. Wedge 0 is centred on east. */
export function sectorOf(dx: i32, dy: i32): i32 {
  if (5 * abs(dy) < 2 * abs(dx)) return dx > 0 ? 0 : 4;
  if (5 * abs(dx) < 2 * abs(dy)) return dy > 0 ? 2 : 6;
  if (dy > 0) return dx > 0 ? 1 : 3;
  return dx > 0 ? 7 : 5;
}

/** Offset `index`, of 8 · `ring`, on a square ring. The four sides take turns, each from its middle outward. */
export function ringX(ring: i32, index: i32): i32 {
  const along = alongSide(index);
  const x = index & 1 ? -along : ring;
  return index & 2 ? -x : x;
}

export function ringY(ring: i32, index: i32): i32 {
  const y = index & 1 ? ring : alongSide(index);
  return index & 2 ? -y : y;
}

function alongSide(index: i32): i32 {
  const rank = index >> 2;
  return rank & 1 ? (rank + 1) >> 1 : -(rank >> 1);
}
