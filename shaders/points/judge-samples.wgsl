// Judges each thin cluster by the thin clusters around it, at about its height: how noisy the surface is there, how
// densely it is sampled, and whether the robot could stand on it. The CPU twin explains the idea, with a figure.
// uses points/common

var<storage, read> points: array<vec4i>;
var<storage, read_write> samples: array<vec4i>;

// Rings of columns are added to the fit until it has this many samples, and to the median until it has this many.
const ENOUGH_FOR_FIT = 10;
const ENOUGH_FOR_MEDIAN = 6;
const MOST_NEIGHBOURS = 48;
// With so many of the 5 × 5 columns sampled, no wider look is needed.
const DENSE_COUNT = 22;
// Density is counted in the fullest of four squares of 4 × 4 columns, so that an edge does not pass for sparseness.
const QUADRANT = 16;
const DENSE_QUADRANT = 14;
const SPARSE_QUADRANT = 8;
// How much higher or lower a neighbour may be for each further ring.
const RISE_A_RING = (3 * COLUMN) / 4;
// A bank is smoother than this, about 2 cm, and stairs are rougher.
const SMOOTH = 24;
// About 50°.
const STEEPEST_ROUGH = 152;
// The longest span that is ever filled, in quarter columns.
const LONGEST_SPAN = 28;
// Ground lower than this under a sample is another storey, and says nothing of a step.
const DEEPEST_STEP = 6 * COLUMN;
// Lower ground in this many of the eight directions lies under the sample, and not beside it.
const ALL_AROUND = 6;
// A slab is thinner than SLAB. Walls are looked for from LOW_WALL to HIGH_WALL, and a room is taller than ROOM.
const SLAB = 6 * COLUMN;
const LOW_WALL = 9 * COLUMN;
const HIGH_WALL = 15 * COLUMN;
const ROOM = 15 * COLUMN;

alias Values = array<i32, MOST_NEIGHBOURS>;

// The neighbours in the fit, the sample itself first: offsets in columns, and heights relative to the sample.
var<private> offsetsX: Values;
var<private> offsetsY: Values;
var<private> rises: Values;
var<private> spreads: Values;
var<private> quadrants: vec4i;

struct Plane {
  slopeX: i32,
  slopeY: i32,
  // The root mean square of what the slopes leave.
  roughness: i32,
  // Whether the samples span an area. If not, the rest is zero.
  isAreal: bool,
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cluster = invocation(id);
  if (cluster >= pointCount()) { return; }
  judgeSamples(cluster);
  reportCutLoops();
}

// A cluster has the index of a point in its column, but not every point's index has a cluster.
fn judgeSamples(cluster: i32) {
  let column = columnOf(points[cluster]);
  if (!isInside(column, SAMPLE_MARGIN) || cluster >= clustersEnd(column)) { return; }
  if (has(clusters[cluster][CLUSTER_INFO], THIN)) { samples[cluster] = judge(column, clusters[cluster]); }
}

fn judge(column: i32, own: vec4i) -> vec4i {
  let height = own[CLUSTER_MEAN];
  spreads[0] = own[CLUSTER_INFO] & SPREAD_BITS;
  var count = 1;
  var spreadCount = i32(has(own[CLUSTER_INFO], HAS_SPREAD));
  var medianCount = 0;
  var adjacent = 0;
  var fullest = QUADRANT;
  for (var ring = 1; ring <= SAMPLE_MARGIN; ring++) {
    let isFitting = count < ENOUGH_FOR_FIT;
    let reach = params.climb + (ring - 1) * RISE_A_RING;
    for (var index = 0; index < 8 * ring; index++) {
      let dx = ringX(ring, index);
      let dy = ringY(ring, index);
      let cluster = nearestThin(columnAt(column, dx, dy), height, reach);
      if (cluster == NONE) { continue; }
      countInQuadrant(dx, dy);
      if (!isFitting) { continue; }
      offsetsX[count] = dx;
      offsetsY[count] = dy;
      rises[count] = clusters[cluster][CLUSTER_MEAN] - height;
      count++;
      let info = clusters[cluster][CLUSTER_INFO];
      if (!has(info, HAS_SPREAD)) { continue; }
      spreads[spreadCount] = info & SPREAD_BITS;
      spreadCount++;
    }
    if (ring == 1) { adjacent = count - 1; }
    if (medianCount < ENOUGH_FOR_MEDIAN) { medianCount = count; }
    if (ring == 2 && count >= DENSE_COUNT) { break; }
    if (ring == SAMPLE_MARGIN) { fullest = max(max(quadrants[0], quadrants[1]), max(quadrants[2], quadrants[3])); }
  }

  let plane = fitPlane(count);
  let slope = squareRoot(plane.slopeX * plane.slopeX + plane.slopeY * plane.slopeY);
  let isSparse = fullest <= SPARSE_QUADRANT;
  let isPlanar = plane.isAreal && 5 * plane.roughness <= params.climb && slope <= params.maxRise;
  let steepestSmooth = select(params.maxRise, params.maxRiseOfStairs, isSparse);
  let isSmooth = plane.roughness <= SMOOTH;
  let isBank = slope > steepestSmooth && isSmooth && !hasTreadsAndRisers(spreadCount, slope);
  let isSteep = plane.isAreal && (isBank || (!isSmooth && slope > max(STEEPEST_ROUGH, params.maxRise)));

  let slopeX = select(0, plane.slopeX, isPlanar);
  let slopeY = select(0, plane.slopeY, isPlanar);
  for (var i = 1; i < count; i++) { rises[i] -= slopeX * offsetsX[i] + slopeY * offsetsY[i]; }
  let median = medianOf(&rises, medianCount);
  var noiseBetween = 0;
  if (plane.isAreal) {
    // For Gaussian noise, the trimmed mean of the deviations is two thirds of the standard deviation.
    let deviation = (3 * trimmedMean(&rises, count, median)) >> 1;
    noiseBetween = min(min(deviation, plane.roughness), MAX_NOISE);
  }
  var noise = noiseBetween;
  if (2 * spreadCount > count) { noise = min(trimmedMean(&spreads, spreadCount, 0), MAX_NOISE); }
  let smoothed = height + select(0, median, 2 * abs(median) <= 7 * noiseBetween);

  let span = spanExplained(fullest, adjacent);
  let mayHideStep = isSparse && !isPlanar && isAboveStep(column, smoothed, fullest);
  var info = noise | (span << SPAN_SHIFT) | sideEvidence(column, height);
  if (isSteep || mayHideStep) { info |= REJECTED; }
  if (plane.isAreal) { info |= AREAL; }
  if (isPlanar) { info |= PLANAR; }
  if (fullest >= DENSE_QUADRANT) { info |= DENSE; }
  if (3 * noise > params.climb) { info |= UNRESOLVED; }
  return vec4i(smoothed, slopeX, slopeY, info);
}

// The columns' mean heights can lie in one plane on stairs too. But every column of a bank has a spread of about 0.3
// times the slope, where a tread has next to none and a riser far more.
fn hasTreadsAndRisers(spreadCount: i32, slope: i32) -> bool {
  var treads = 0;
  var risers = 0;
  for (var i = 0; i < spreadCount; i++) {
    treads += i32(8 * spreads[i] < slope);
    risers += i32(2 * spreads[i] > slope);
  }
  return 6 * min(treads, risers) > spreadCount;
}

// The four squares lie like the sails of a windmill, so that each has one half-axis and none has the centre.
fn countInQuadrant(dx: i32, dy: i32) {
  if (dx > 0 && dy >= 0) { quadrants[0] += i32(dy < SAMPLE_MARGIN); }
  else if (dy > 0) { quadrants[1] += i32(-dx < SAMPLE_MARGIN); }
  else if (dx < 0) { quadrants[2] += i32(-dy < SAMPLE_MARGIN); }
  else { quadrants[3] += i32(dx < SAMPLE_MARGIN); }
}

// By least squares.
fn fitPlane(count: i32) -> Plane {
  // Sums of x, y and z; of those times x; of those times y; and of z².
  var plain = vec3i(0);
  var timesX = vec3i(0);
  var timesY = vec3i(0);
  var zz = 0;
  for (var i = 0; i < count; i++) {
    let terms = vec3i(offsetsX[i], offsetsY[i], rises[i]);
    plain += terms;
    timesX += terms * terms.x;
    timesY += terms * terms.y;
    zz += terms.z * terms.z;
  }

  let varianceX = covariance(timesX.x, plain.x, plain.x, count);
  let varianceY = covariance(timesY.y, plain.y, plain.y, count);
  let covarianceXY = covariance(timesX.y, plain.x, plain.y, count);
  let covarianceXZ = covariance(timesX.z, plain.x, plain.z, count);
  let covarianceYZ = covariance(timesY.z, plain.y, plain.z, count);
  let determinant = varianceX * varianceY - covarianceXY * covarianceXY;
  // The narrower way, the samples must spread more than two adjacent rows do.
  if (count < ENOUGH_FOR_MEDIAN || determinant <= 10 * (varianceX + varianceY)) { return Plane(); }

  let a = clamp((covarianceXZ * varianceY - covarianceYZ * covarianceXY) / determinant, -4 * COLUMN, 4 * COLUMN);
  let b = clamp((covarianceYZ * varianceX - covarianceXZ * covarianceXY) / determinant, -4 * COLUMN, 4 * COLUMN);
  let residuals = plain.z - a * plain.x - b * plain.y;
  let squares = zz + a * a * timesX.x + b * b * timesY.y + 2 * (a * b * timesX.y - a * timesX.z - b * timesY.z);
  let variance = (squares - residuals * (residuals / count)) / count;
  return Plane(a, b, squareRoot(max(variance, 0)), true);
}

// In 32nds.
fn covariance(products: i32, sumA: i32, sumB: i32, count: i32) -> i32 {
  return (32 * (count * products - sumA * sumB)) / (count * count);
}

fn medianOf(values: ptr<private, Values>, count: i32) -> i32 {
  for (var i = 0; i < count; i++) {
    let value = (*values)[i];
    var lower = 0;
    var higher = 0;
    for (var j = 0; j < count; j++) {
      lower += i32((*values)[j] < value);
      higher += i32((*values)[j] > value);
    }
    if (2 * max(lower, higher) <= count) { return value; }
  }
  return 0;
}

// The mean distance of some values from `centre`, without those over twice as far as that: a step is not noise.
fn trimmedMean(values: ptr<private, Values>, count: i32, centre: i32) -> i32 {
  var total = 0;
  for (var i = 0; i < count; i++) { total += abs((*values)[i] - centre); }
  var sum = 0;
  var kept = 0;
  for (var i = 0; i < count; i++) {
    let distance = abs((*values)[i] - centre);
    if (distance * count > 2 * total) { continue; }
    sum += distance;
    kept++;
  }
  return sum / kept;
}

// Samples along a lidar's ring are close together, so the same density means wider gaps than in an even scatter.
fn spanExplained(fullest: i32, adjacent: i32) -> i32 {
  if (fullest >= DENSE_QUADRANT || fullest == 0) { return 0; }
  let span = select(squareRoot((100 * QUADRANT) / fullest), (8 * QUADRANT) / fullest, adjacent >= 2);
  return min(span, LONGEST_SPAN);
}

// Whether there is ground over a step lower close by, to one side.
fn isAboveStep(column: i32, height: i32, fullest: i32) -> bool {
  var sectors = 0;
  var isNear = false;
  for (var dy = -SAMPLE_MARGIN; dy <= SAMPLE_MARGIN; dy++) {
    for (var dx = -SAMPLE_MARGIN; dx <= SAMPLE_MARGIN; dx++) {
      let other = columnAt(column, dx, dy);
      let end = clustersEnd(other);
      var top = height - DEEPEST_STEP;
      for (var cluster = pointStarts[other]; cluster < end; cluster++) {
        if (clusters[cluster][CLUSTER_LOW] > height + params.climb) { break; }
        top = max(top, clusters[cluster][CLUSTER_HIGH]);
      }
      if (top == height - DEEPEST_STEP || top >= height - params.climb) { continue; }
      sectors |= bit(sectorOf(dx, dy));
      // The spacing is 4 / √fullest columns, and 1.6² · 16 is 41.
      isNear = isNear || (dx * dx + dy * dy) * fullest <= 41;
    }
  }
  return isNear && countOneBits(sectors) < ALL_AROUND;
}

fn sideEvidence(column: i32, height: i32) -> i32 {
  var evidence = 0;
  var goesDown = false;
  var goesUp = false;
  for (var index = 0; index < 9; index++) {
    let other = columnAt(column, index % 3 - 1, index / 3 - 1);
    let end = clustersEnd(other);
    for (var cluster = pointStarts[other]; cluster < end; cluster++) {
      let low = clusters[cluster][CLUSTER_LOW] - height;
      let high = clusters[cluster][CLUSTER_HIGH] - height;
      if (high >= LOW_WALL && low <= HIGH_WALL) { evidence |= WALL_ABOVE; }
      if (low <= -LOW_WALL && high >= -HIGH_WALL) { evidence |= WALL_BELOW; }
      if (!has(clusters[cluster][CLUSTER_INFO], THIN)) {
        if (low < -COLUMN && high > -2 * COLUMN) { goesDown = true; }
        if (high > params.climb && low < params.climb + COLUMN) { goesUp = true; }
      }
      if (other != column) { continue; }
      if (low > COLUMN && high < SLAB) { evidence |= COVERED; }
      if (high < -COLUMN && low > -SLAB) { evidence |= ON_SLAB; }
      if (high < -ROOM) { evidence |= ELEVATED; }
    }
  }
  return select(evidence, evidence | BESIDE_WALL, goesDown && goesUp);
}
