// Says what each point is to the robot: out of its reach, a noisy measurement of some ground, or an obstacle.
import {
  AREAL,
  ATTRIBUTES,
  COLUMN,
  DENSE,
  GROUND_MARGIN,
  GROUND_POINT,
  GROUND_WORDS,
  HIGH_POINT,
  KEPT,
  LOW_POINT,
  MAX_GROUNDS,
  NOISE_BITS,
  OBSTACLE_POINT,
  POINT_WORDS,
  ROLE_MARGIN,
  ROLE_SHIFT,
  SUSPECT_POINT,
  WEIGHT_BITS,
} from '../../../engine/point-layout';
import { Words } from '../common/words';
import { PointParams } from './common';

/** The build may bridge and extend ground this many columns farther, so points over those count too. */
const REACH = ROLE_MARGIN - GROUND_MARGIN;
/** A point within this many standard deviations of a ground is noise. */
const NOISE_BOUND = 4;

/** The grounds around a column, merged into layers: the lowest, the highest, and `DENSE` if any is. */
const layers = changetype<Words>(memory.data(4 * 4 * MAX_GROUNDS, 16));

export function assignRoles(
  params: PointParams,
  pointStarts: Words,
  points: Words,
  groundCounts: Words,
  grounds: Words,
  roles: Words,
): void {
  const columnsX = params.columnsX;
  for (let row = ROLE_MARGIN; row < params.columnsY - ROLE_MARGIN; row++) {
    for (let column = row * columnsX + ROLE_MARGIN; column < (row + 1) * columnsX - ROLE_MARGIN; column++) {
      if (pointStarts[column] === pointStarts[column + 1]) continue;
      const layerCount = findLayers(params, groundCounts, grounds, column);
      // Points come from the lowest up, and none under this height is noise of any ground.
      let nextNoise = i32.MIN_VALUE;
      for (let at = pointStarts[column] * POINT_WORDS; at < pointStarts[column + 1] * POINT_WORDS; at += POINT_WORDS) {
        const isKept = (points[at + ATTRIBUTES] & KEPT) !== 0;
        let z = points[at + 2];
        let role = roleAt(params, layerCount, z, isKept);
        if (role >= OBSTACLE_POINT && z >= nextNoise) {
          const ground = groundOfNoise(params, groundCounts, grounds, column, z);
          if (ground === i32.MIN_VALUE) nextNoise = lowestNoiseAbove(params, groundCounts, grounds, column, z);
          else {
            z = ground;
            role = roleAt(params, layerCount, z, isKept) >= OBSTACLE_POINT ? GROUND_POINT : LOW_POINT;
          }
        }
        roles.setFour(
          at,
          i32x4(points[at], points[at + 1], z, (points[at + ATTRIBUTES] & WEIGHT_BITS) | (role << ROLE_SHIFT)),
        );
      }
    }
  }
}

function findLayers(params: PointParams, groundCounts: Words, grounds: Words, column: i32): i32 {
  const stride = params.columnsX * params.columnsY * GROUND_WORDS;
  let count = 0;
  for (let dy = -REACH; dy <= REACH; dy++) {
    for (let other = column + dy * params.columnsX - REACH, dx = -REACH; dx <= REACH; dx++, other++) {
      for (let at = other * GROUND_WORDS, left = groundCounts[other]; left; left--, at += stride) {
        const height = grounds[at];
        let layer = 0;
        // With no room for another layer, the last one grows, which only keeps more points.
        while (layer < min(count, MAX_GROUNDS - 1) && abs(layers[4 * layer] - height) > 2 * COLUMN) layer++;
        if (layer === count) layers.setFour(4 * count++, i32x4(height, height, 0, 0));
        layers[4 * layer] = min(layers[4 * layer], height);
        layers[4 * layer + 1] = max(layers[4 * layer + 1], height);
        layers[4 * layer + 2] |= grounds[at + 1] & DENSE;
      }
    }
  }
  return count;
}

function roleAt(params: PointParams, layerCount: i32, z: i32, isKept: bool): i32 {
  let role = HIGH_POINT;
  for (let layer = 0; layer < layerCount; layer++) {
    const overLowest = z - layers[4 * layer];
    // The build rounds its own limits, so these have a little to spare.
    const isInBody = overLowest >= params.knee - 2 && z - layers[4 * layer + 1] <= params.headroom + 2;
    if (isInBody) return layers[4 * layer + 2] ? SUSPECT_POINT : OBSTACLE_POINT;
    if (abs(overLowest) <= params.climb) role = LOW_POINT;
  }
  return isKept ? OBSTACLE_POINT : role;
}

/** Of the grounds in and beside a column whose noise explains a height, the nearest; or `i32.MIN_VALUE`. */
function groundOfNoise(params: PointParams, groundCounts: Words, grounds: Words, column: i32, z: i32): i32 {
  const stride = params.columnsX * params.columnsY * GROUND_WORDS;
  let nearest = i32.MIN_VALUE;
  let least = i32.MAX_VALUE;
  for (let dy = -1; dy <= 1; dy++) {
    for (let other = column + dy * params.columnsX - 1, dx = -1; dx <= 1; dx++, other++) {
      for (let at = other * GROUND_WORDS, left = groundCounts[other]; left; left--, at += stride) {
        const distance = abs(z - grounds[at]);
        if (distance >= least || !(grounds[at + 1] & AREAL) || distance > NOISE_BOUND * (grounds[at + 1] & NOISE_BITS))
          continue;
        nearest = grounds[at];
        least = distance;
      }
    }
  }
  return nearest;
}

/** The least height over `z` that is within the noise of a ground in or beside a column; or `i32.MAX_VALUE`. */
function lowestNoiseAbove(params: PointParams, groundCounts: Words, grounds: Words, column: i32, z: i32): i32 {
  const stride = params.columnsX * params.columnsY * GROUND_WORDS;
  let lowest = i32.MAX_VALUE;
  for (let dy = -1; dy <= 1; dy++) {
    for (let other = column + dy * params.columnsX - 1, dx = -1; dx <= 1; dx++, other++) {
      for (let at = other * GROUND_WORDS, left = groundCounts[other]; left; left--, at += stride) {
        if (grounds[at] > z) lowest = min(lowest, grounds[at] - NOISE_BOUND * (grounds[at + 1] & NOISE_BITS));
      }
    }
  }
  return lowest;
}
