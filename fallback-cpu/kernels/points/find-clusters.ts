// Splits each column's points at their vertical gaps. A floor makes a thin cluster, and a wall a tall one.
import {
  ATTRIBUTES,
  CLUSTER_WORDS,
  COLUMN,
  HAS_SPREAD,
  MAX_NOISE,
  POINT_WORDS,
  THIN,
  UNDERSIDE,
  WEIGHT_BITS,
} from '../../../engine/point-layout';
import { Words } from '../common/words';
import { PointParams, squareRoot } from './common';

const CLUSTER_GAP = COLUMN;
/** A thin cluster may hold a step, and this much noise. */
const NOISE_ALLOWANCE = 2 * COLUMN;
/** No taller cluster is thin, which keeps its sums within 32 bits. */
const TALLEST_THIN = 6 * COLUMN;
/** A cluster with less room above it is the underside of a slab, or a part of a sparse wall. */
const LEAST_ROOM = 2 * COLUMN;
const POINTS_FOR_SPREAD = 3;

export function findClusters(
  params: PointParams,
  pointStarts: Words,
  points: Words,
  clusterCounts: Words,
  clusters: Words,
): void {
  const tallest = min(max(params.climb, COLUMN) + NOISE_ALLOWANCE, TALLEST_THIN);
  const leastRoom = min(LEAST_ROOM, params.headroom);
  for (let column = 0, columns = params.columnsX * params.columnsY; column < columns; column++) {
    const columnEnd = pointStarts[column + 1];
    let cluster = pointStarts[column];
    for (let first = cluster; first < columnEnd; cluster++) {
      const low = points[first * POINT_WORDS + 2];
      let high = low;
      let end = first + 1;
      for (; end < columnEnd && points[end * POINT_WORDS + 2] - high <= CLUSTER_GAP; end++)
        high = points[end * POINT_WORDS + 2];

      const hasRoom = end === columnEnd || points[end * POINT_WORDS + 2] - high >= leastRoom;
      const isThin = hasRoom && high - low <= tallest;
      const record = isThin ? describeThin(points, first, end, low, high) : i32x4(low, high, low, 0);
      clusters.setFour(cluster * CLUSTER_WORDS, record);
      first = end;
    }
    clusterCounts[column] = cluster - pointStarts[column];
  }
}

function describeThin(points: Words, first: i32, end: i32, low: i32, high: i32): v128 {
  let weights = 0;
  let sum = 0;
  let squares = 0;
  let sides = UNDERSIDE;
  for (let at = first * POINT_WORDS; at < end * POINT_WORDS; at += POINT_WORDS) {
    const weight = points[at + ATTRIBUTES] & WEIGHT_BITS;
    const rise = points[at + 2] - low;
    weights += weight;
    sum += weight * rise;
    squares += weight * rise * rise;
    sides &= points[at + ATTRIBUTES];
  }
  const mean = (sum + (weights >> 1)) / weights;
  const spread = min(squareRoot((squares - 2 * mean * sum + mean * mean * weights) / weights), 0xff);
  const info = spread | (end - first >= POINTS_FOR_SPREAD ? HAS_SPREAD : 0) | (sides ? 0 : THIN);
  // More spread than noise has means two surfaces, as with a tread over a floor. Feet would meet the upper one.
  const lift = (3 * max(spread - MAX_NOISE, 0)) >> 1;
  return i32x4(low, high, min(low + mean + lift, high), info);
}
