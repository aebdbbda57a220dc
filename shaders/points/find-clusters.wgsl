// Splits each column's points at their vertical gaps. A floor makes a thin cluster, and a wall a tall one.

var<storage, read> points: array<vec4i>;
var<storage, read_write> clusterCounts: array<i32>;
var<storage, read_write> clusters: array<vec4i>;

const CLUSTER_GAP = COLUMN;
// A thin cluster may hold a step, and this much noise.
const NOISE_ALLOWANCE = 2 * COLUMN;
// No taller cluster is thin, which keeps its sums within 32 bits.
const TALLEST_THIN = 6 * COLUMN;
// A cluster with less room above it is the underside of a slab, or a part of a sparse wall.
const LEAST_ROOM = 2 * COLUMN;
const POINTS_FOR_SPREAD = 3;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let column = invocation(id);
  if (column >= columnCount()) { return; }
  findClusters(column);
  reportCutLoops();
}

fn findClusters(column: i32) {
  let tallest = min(max(params.climb, COLUMN) + NOISE_ALLOWANCE, TALLEST_THIN);
  let leastRoom = min(LEAST_ROOM, params.headroom);
  let columnEnd = pointStarts[column + 1];
  var cluster = pointStarts[column];
  for (var first = cluster; first < columnEnd; cluster++) {
    let low = points[first].z;
    var high = low;
    var end = first + 1;
    for (; end < columnEnd && points[end].z - high <= CLUSTER_GAP; end++) { high = points[end].z; }

    let hasRoom = end == columnEnd || points[end].z - high >= leastRoom;
    var record = vec4i(low, high, low, 0);
    if (hasRoom && high - low <= tallest) { record = describeThin(first, end, low, high); }
    clusters[cluster] = record;
    first = end;
  }
  clusterCounts[column] = cluster - pointStarts[column];
}

fn describeThin(first: i32, end: i32, low: i32, high: i32) -> vec4i {
  var weights = 0;
  var sum = 0;
  var squares = 0;
  var sides = UNDERSIDE;
  for (var at = first; at < end; at++) {
    let point = points[at];
    let weight = point[ATTRIBUTES] & WEIGHT_BITS;
    let rise = point.z - low;
    weights += weight;
    sum += weight * rise;
    squares += weight * rise * rise;
    sides &= point[ATTRIBUTES];
  }
  let mean = (sum + (weights >> 1)) / weights;
  let spread = min(squareRoot((squares - 2 * mean * sum + mean * mean * weights) / weights), SPREAD_BITS);
  var info = spread;
  if (end - first >= POINTS_FOR_SPREAD) { info |= HAS_SPREAD; }
  if (sides == 0) { info |= THIN; }
  // More spread than noise has means two surfaces, as with a tread over a floor. Feet would meet the upper one.
  let lift = (3 * max(spread - MAX_NOISE, 0)) >> 1;
  return vec4i(low, high, min(low + mean + lift, high), info);
}
