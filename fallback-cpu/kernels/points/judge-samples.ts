// Judges each thin cluster by the thin clusters around it, at about its height: how noisy the surface is there, how
// densely it is sampled, and whether the robot could stand on it.
//
// Heights are smoothed by a median, which keeps a step sharp, and only as far as the measured noise explains.
// Where samples are far apart, a step that is too high may show as two small ones:
//
//        o---o---o          The middle sample is the centroid of the riser. So there, a sample is rejected if the
//       o                   ground is over a step lower anywhere within 1.6 spacings, unless all lies in one plane.
//   o---o
import {
  AREAL,
  BESIDE_WALL,
  CLUSTER_HIGH,
  CLUSTER_INFO,
  CLUSTER_LOW,
  CLUSTER_MEAN,
  CLUSTER_WORDS,
  COLUMN,
  COVERED,
  DENSE,
  ELEVATED,
  HAS_SPREAD,
  MAX_NOISE,
  ON_SLAB,
  PLANAR,
  REJECTED,
  SAMPLE_MARGIN,
  SAMPLE_WORDS,
  SPAN_SHIFT,
  SPREAD_BITS,
  THIN,
  UNRESOLVED,
  WALL_ABOVE,
  WALL_BELOW,
} from '../../../engine/point-layout';
import { clamp, Words } from '../common/words';
import { nearestThin, NONE, PointParams, ringX, ringY, sectorOf, squareRoot } from './common';

/** Rings of columns are added to the fit until it has this many samples, and to the median until it has this many. */
const ENOUGH_FOR_FIT = 10;
const ENOUGH_FOR_MEDIAN = 6;
const MOST_NEIGHBOURS = 48;
/** With so many of the 5 × 5 columns sampled, no wider look is needed. */
const DENSE_COUNT = 22;
/** Density is counted in the fullest of four squares of 4 × 4 columns, so that an edge does not pass for sparseness. */
const QUADRANT = 16;
const DENSE_QUADRANT = 14;
const SPARSE_QUADRANT = 8;
/** How much higher or lower a neighbour may be for each further ring. */
const RISE_A_RING = (3 * COLUMN) / 4;
/** A bank is smoother than this, about 2 cm, and stairs are rougher. */
const SMOOTH = 24;
/** About 50°. */
const STEEPEST_ROUGH = 152;
/** The longest span that is ever filled, in quarter columns. */
const LONGEST_SPAN = 28;
/** Ground lower than this under a sample is another storey, and says nothing of a step. */
const DEEPEST_STEP = 6 * COLUMN;
/** Lower ground in this many of the eight directions lies under the sample, and not beside it. */
const ALL_AROUND = 6;
/** A slab is thinner than `SLAB`. Walls are looked for from `LOW_WALL` to `HIGH_WALL`, and a room is taller than `ROOM`. */
const SLAB = 6 * COLUMN;
const LOW_WALL = 9 * COLUMN;
const HIGH_WALL = 15 * COLUMN;
const ROOM = 15 * COLUMN;

/** The neighbours in the fit, the sample itself first: offsets in columns, and heights relative to the sample. */
const offsetsX = changetype<Words>(memory.data(4 * MOST_NEIGHBOURS, 16));
const offsetsY = changetype<Words>(memory.data(4 * MOST_NEIGHBOURS, 16));
const rises = changetype<Words>(memory.data(4 * MOST_NEIGHBOURS, 16));
const spreads = changetype<Words>(memory.data(4 * MOST_NEIGHBOURS, 16));
const quadrants = changetype<Words>(memory.data(4 * 4, 16));

export function judgeSamples(
  params: PointParams,
  pointStarts: Words,
  clusterCounts: Words,
  clusters: Words,
  samples: Words,
): void {
  const columnsX = params.columnsX;
  for (let row = SAMPLE_MARGIN; row < params.columnsY - SAMPLE_MARGIN; row++) {
    for (let column = row * columnsX + SAMPLE_MARGIN; column < (row + 1) * columnsX - SAMPLE_MARGIN; column++) {
      for (let cluster = pointStarts[column]; cluster < pointStarts[column] + clusterCounts[column]; cluster++) {
        if (!(clusters[cluster * CLUSTER_WORDS + CLUSTER_INFO] & THIN)) continue;
        samples.setFour(cluster * SAMPLE_WORDS, judge(params, pointStarts, clusterCounts, clusters, column, cluster));
      }
    }
  }
}

function judge(params: PointParams, starts: Words, counts: Words, clusters: Words, column: i32, own: i32): v128 {
  const height = clusters[own * CLUSTER_WORDS + CLUSTER_MEAN];
  const ownInfo = clusters[own * CLUSTER_WORDS + CLUSTER_INFO];
  offsetsX[0] = offsetsY[0] = rises[0] = 0;
  spreads[0] = ownInfo & SPREAD_BITS;
  quadrants.setFour(0, i32x4.splat(0));
  let count = 1;
  let spreadCount = i32((ownInfo & HAS_SPREAD) !== 0);
  let medianCount = 0;
  let adjacent = 0;
  let fullest = QUADRANT;
  for (let ring = 1; ring <= SAMPLE_MARGIN; ring++) {
    const isFitting = count < ENOUGH_FOR_FIT;
    const reach = params.climb + (ring - 1) * RISE_A_RING;
    for (let index = 0; index < 8 * ring; index++) {
      const dx = ringX(ring, index);
      const dy = ringY(ring, index);
      const other = column + dy * params.columnsX + dx;
      const cluster = nearestThin(clusters, starts[other], counts[other], height, reach);
      if (cluster === NONE) continue;
      countInQuadrant(dx, dy);
      if (!isFitting) continue;
      offsetsX[count] = dx;
      offsetsY[count] = dy;
      rises[count++] = clusters[cluster * CLUSTER_WORDS + CLUSTER_MEAN] - height;
      const info = clusters[cluster * CLUSTER_WORDS + CLUSTER_INFO];
      if (info & HAS_SPREAD) spreads[spreadCount++] = info & SPREAD_BITS;
    }
    if (ring === 1) adjacent = count - 1;
    if (medianCount < ENOUGH_FOR_MEDIAN) medianCount = count;
    if (ring === 2 && count >= DENSE_COUNT) break;
    if (ring === SAMPLE_MARGIN) fullest = max(max(quadrants[0], quadrants[1]), max(quadrants[2], quadrants[3]));
  }

  const plane = fitPlane(count);
  const slopeX = i32x4.extract_lane(plane, 0);
  const slopeY = i32x4.extract_lane(plane, 1);
  const roughness = i32x4.extract_lane(plane, 2);
  const isAreal = i32x4.extract_lane(plane, 3) !== 0;
  const slope = squareRoot(slopeX * slopeX + slopeY * slopeY);
  const isSparse = fullest <= SPARSE_QUADRANT;
  const isPlanar = isAreal && 5 * roughness <= params.climb && slope <= params.maxRise;
  const steepestSmooth = isSparse ? params.maxRiseOfStairs : params.maxRise;
  const isBank = slope > steepestSmooth && roughness <= SMOOTH && !hasTreadsAndRisers(spreadCount, slope);
  const isSteep = isAreal && (isBank || (roughness > SMOOTH && slope > max(STEEPEST_ROUGH, params.maxRise)));

  for (let i = 1; isPlanar && i < count; i++) rises[i] -= slopeX * offsetsX[i] + slopeY * offsetsY[i];
  const median = medianOf(rises, medianCount);
  // For Gaussian noise, the trimmed mean of the deviations is two thirds of the standard deviation.
  const noiseBetween = isAreal ? min(min((3 * trimmedMean(rises, count, median)) >> 1, roughness), MAX_NOISE) : 0;
  const noise = 2 * spreadCount > count ? min(trimmedMean(spreads, spreadCount, 0), MAX_NOISE) : noiseBetween;
  const smoothed = height + (2 * abs(median) <= 7 * noiseBetween ? median : 0);

  const span = spanExplained(fullest, adjacent);
  const mayHideStep = isSparse && !isPlanar && isAboveStep(params, starts, counts, clusters, column, smoothed, fullest);
  let info = noise | (span << SPAN_SHIFT) | sideEvidence(params, starts, counts, clusters, column, height);
  if (isSteep || mayHideStep) info |= REJECTED;
  if (isAreal) info |= AREAL;
  if (isPlanar) info |= PLANAR;
  if (fullest >= DENSE_QUADRANT) info |= DENSE;
  if (3 * noise > params.climb) info |= UNRESOLVED;
  return i32x4(smoothed, isPlanar ? slopeX : 0, isPlanar ? slopeY : 0, info);
}

/**
 * The columns' mean heights can lie in one plane on stairs too. But every column of a bank has a spread of about 0.3
 * times the slope, where a tread has next to none and a riser far more.
 */
function hasTreadsAndRisers(spreadCount: i32, slope: i32): bool {
  let treads = 0;
  let risers = 0;
  for (let i = 0; i < spreadCount; i++) {
    treads += i32(8 * spreads[i] < slope);
    risers += i32(2 * spreads[i] > slope);
  }
  return 6 * min(treads, risers) > spreadCount;
}

/** The four squares lie like the sails of a windmill, so that each has one half-axis and none has the centre. */
function countInQuadrant(dx: i32, dy: i32): void {
  if (dx > 0 && dy >= 0) quadrants[0] += i32(dy < SAMPLE_MARGIN);
  else if (dy > 0) quadrants[1] += i32(-dx < SAMPLE_MARGIN);
  else if (dx < 0) quadrants[2] += i32(-dy < SAMPLE_MARGIN);
  else quadrants[3] += i32(dx < SAMPLE_MARGIN);
}

/** By least squares: the two slopes, the root mean square of what is left, and 1 if the samples span an area. */
function fitPlane(count: i32): v128 {
  // Sums of x, y, z and 1; of those times x; of those times y; and of z².
  let plain = i32x4.splat(0);
  let timesX = plain;
  let timesY = plain;
  let zz = 0;
  for (let i = 0; i < count; i++) {
    const terms = i32x4(offsetsX[i], offsetsY[i], rises[i], 1);
    plain = i32x4.add(plain, terms);
    timesX = i32x4.add(timesX, i32x4.mul(terms, i32x4.splat(offsetsX[i])));
    timesY = i32x4.add(timesY, i32x4.mul(terms, i32x4.splat(offsetsY[i])));
    zz += rises[i] * rises[i];
  }
  const x = i32x4.extract_lane(plain, 0);
  const y = i32x4.extract_lane(plain, 1);
  const z = i32x4.extract_lane(plain, 2);
  const xx = i32x4.extract_lane(timesX, 0);
  const xy = i32x4.extract_lane(timesX, 1);
  const xz = i32x4.extract_lane(timesX, 2);
  const yy = i32x4.extract_lane(timesY, 1);
  const yz = i32x4.extract_lane(timesY, 2);

  const varianceX = covariance(xx, x, x, count);
  const varianceY = covariance(yy, y, y, count);
  const covarianceXY = covariance(xy, x, y, count);
  const covarianceXZ = covariance(xz, x, z, count);
  const covarianceYZ = covariance(yz, y, z, count);
  const determinant = varianceX * varianceY - covarianceXY * covarianceXY;
  // The narrower way, the samples must spread more than two adjacent rows do.
  if (count < ENOUGH_FOR_MEDIAN || determinant <= 10 * (varianceX + varianceY)) return i32x4.splat(0);

  const a = clamp((covarianceXZ * varianceY - covarianceYZ * covarianceXY) / determinant, -4 * COLUMN, 4 * COLUMN);
  const b = clamp((covarianceYZ * varianceX - covarianceXZ * covarianceXY) / determinant, -4 * COLUMN, 4 * COLUMN);
  const residuals = z - a * x - b * y;
  const squares = zz + a * a * xx + b * b * yy + 2 * (a * b * xy - a * xz - b * yz);
  return i32x4(a, b, squareRoot(max((squares - residuals * (residuals / count)) / count, 0)), 1);
}

/** In 32nds. */
function covariance(products: i32, sumA: i32, sumB: i32, count: i32): i32 {
  return (32 * (count * products - sumA * sumB)) / (count * count);
}

function medianOf(values: Words, count: i32): i32 {
  for (let i = 0; i < count; i++) {
    let lower = 0;
    let higher = 0;
    for (let j = 0; j < count; j++) {
      lower += i32(values[j] < values[i]);
      higher += i32(values[j] > values[i]);
    }
    if (2 * max(lower, higher) <= count) return values[i];
  }
  return 0;
}

/** The mean distance of some values from `centre`, without those over twice as far as that: a step is not noise. */
function trimmedMean(values: Words, count: i32, centre: i32): i32 {
  let total = 0;
  for (let i = 0; i < count; i++) total += abs(values[i] - centre);
  let sum = 0;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const distance = abs(values[i] - centre);
    const isKept = i32(distance * count <= 2 * total);
    sum += distance * isKept;
    kept += isKept;
  }
  return sum / kept;
}

/** Samples along a lidar's ring are close together, so the same density means wider gaps than in an even scatter. */
function spanExplained(fullest: i32, adjacent: i32): i32 {
  if (fullest >= DENSE_QUADRANT || fullest === 0) return 0;
  const span = adjacent >= 2 ? (8 * QUADRANT) / fullest : squareRoot((100 * QUADRANT) / fullest);
  return min(span, LONGEST_SPAN);
}

/** Whether there is ground over a step lower close by, to one side. */
function isAboveStep(
  params: PointParams,
  starts: Words,
  counts: Words,
  clusters: Words,
  column: i32,
  height: i32,
  fullest: i32,
): bool {
  let sectors = 0;
  let isNear = false;
  for (let dy = -SAMPLE_MARGIN; dy <= SAMPLE_MARGIN; dy++) {
    for (let dx = -SAMPLE_MARGIN; dx <= SAMPLE_MARGIN; dx++) {
      const other = column + dy * params.columnsX + dx;
      let top = height - DEEPEST_STEP;
      for (let at = starts[other] * CLUSTER_WORDS, left = counts[other]; left; left--, at += CLUSTER_WORDS) {
        if (clusters[at + CLUSTER_LOW] > height + params.climb) break;
        top = max(top, clusters[at + CLUSTER_HIGH]);
      }
      if (top === height - DEEPEST_STEP || top >= height - params.climb) continue;
      sectors |= 1 << sectorOf(dx, dy);
      // The spacing is 4 / √fullest columns, and 1.6² · 16 is 41.
      isNear = isNear || (dx * dx + dy * dy) * fullest <= 41;
    }
  }
  return isNear && popcnt(sectors) < ALL_AROUND;
}

function sideEvidence(
  params: PointParams,
  starts: Words,
  counts: Words,
  clusters: Words,
  column: i32,
  height: i32,
): i32 {
  let evidence = 0;
  let goesDown = false;
  let goesUp = false;
  for (let index = 0; index < 9; index++) {
    const other = column + (index / 3 - 1) * params.columnsX + (index % 3) - 1;
    for (let at = starts[other] * CLUSTER_WORDS, left = counts[other]; left; left--, at += CLUSTER_WORDS) {
      const low = clusters[at + CLUSTER_LOW] - height;
      const high = clusters[at + CLUSTER_HIGH] - height;
      if (high >= LOW_WALL && low <= HIGH_WALL) evidence |= WALL_ABOVE;
      if (low <= -LOW_WALL && high >= -HIGH_WALL) evidence |= WALL_BELOW;
      if (!(clusters[at + CLUSTER_INFO] & THIN)) {
        if (low < -COLUMN && high > -2 * COLUMN) goesDown = true;
        if (high > params.climb && low < params.climb + COLUMN) goesUp = true;
      }
      if (other !== column) continue;
      if (low > COLUMN && high < SLAB) evidence |= COVERED;
      if (high < -COLUMN && low > -SLAB) evidence |= ON_SLAB;
      if (high < -ROOM) evidence |= ELEVATED;
    }
  }
  return goesDown && goesUp ? evidence | BESIDE_WALL : evidence;
}
