// Says what each point is to the robot: out of its reach, a noisy measurement of some ground, or an obstacle.
// Each point finds its column's layers anew, so that a tall wall does not make one long invocation.

var<storage, read> points: array<vec4i>;
var<storage, read> groundCounts: array<i32>;
var<storage, read> grounds: array<vec2i>;
var<storage, read_write> roles: array<vec4i>;

// The build may bridge and extend ground this many columns farther, so points over those count too.
const REACH = ROLE_MARGIN - GROUND_MARGIN;
// A point within this many standard deviations of a ground is noise.
const NOISE_BOUND = 4;
const NO_GROUND = -0x80000000;
const FARTHEST = 0x7fffffff;

struct Layer {
  lowest: i32,
  highest: i32,
  // DENSE if any of its grounds is, else 0.
  dense: i32,
}

// The grounds around the column, merged.
var<private> layers: array<Layer, MAX_GROUNDS>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let at = invocation(id);
  if (at >= pointCount() || !isInside(columnOf(points[at]), ROLE_MARGIN)) { return; }
  roles[at] = assignRoles(points[at]);
  reportCutLoops();
}

// The point, at the height where it is taken to be, with its role.
fn assignRoles(point: vec4i) -> vec4i {
  let column = columnOf(point);
  let layerCount = findLayers(column);
  let isKept = has(point[ATTRIBUTES], KEPT);
  var z = point.z;
  var role = roleAt(layerCount, z, isKept);
  if (role >= OBSTACLE_POINT) {
    let ground = groundOfNoise(column, z);
    if (ground != NO_GROUND) {
      z = ground;
      role = select(LOW_POINT, GROUND_POINT, roleAt(layerCount, z, isKept) >= OBSTACLE_POINT);
    }
  }
  return vec4i(point.xy, z, (point[ATTRIBUTES] & WEIGHT_BITS) | (role << ROLE_SHIFT));
}

fn findLayers(column: i32) -> i32 {
  var count = 0;
  for (var dy = -REACH; dy <= REACH; dy++) {
    for (var dx = -REACH; dx <= REACH; dx++) {
      let other = columnAt(column, dx, dy);
      for (var k = 0; k < groundCounts[other]; k++) {
        let ground = grounds[k * columnCount() + other];
        let height = ground[0];
        var layer = 0;
        // With no room for another layer, the last one grows, which only keeps more points.
        while (layer < min(count, MAX_GROUNDS - 1) && abs(layers[layer].lowest - height) > 2 * COLUMN) { layer++; }
        if (layer == count) {
          layers[layer] = Layer(height, height, 0);
          count++;
        }
        layers[layer].lowest = min(layers[layer].lowest, height);
        layers[layer].highest = max(layers[layer].highest, height);
        layers[layer].dense |= ground[1] & DENSE;
      }
    }
  }
  return count;
}

fn roleAt(layerCount: i32, z: i32, isKept: bool) -> i32 {
  var role = HIGH_POINT;
  for (var index = 0; index < layerCount; index++) {
    let layer = layers[index];
    let overLowest = z - layer.lowest;
    // The build rounds its own limits, so these have a little to spare.
    let isInBody = overLowest >= params.knee - 2 && z - layer.highest <= params.headroom + 2;
    if (isInBody) { return select(OBSTACLE_POINT, SUSPECT_POINT, layer.dense != 0); }
    if (abs(overLowest) <= params.climb) { role = LOW_POINT; }
  }
  return select(role, OBSTACLE_POINT, isKept);
}

// Of the grounds in and beside a column whose noise explains a height, the nearest; or NO_GROUND.
fn groundOfNoise(column: i32, z: i32) -> i32 {
  var nearest = NO_GROUND;
  var least = FARTHEST;
  for (var dy = -1; dy <= 1; dy++) {
    for (var dx = -1; dx <= 1; dx++) {
      let other = columnAt(column, dx, dy);
      for (var k = 0; k < groundCounts[other]; k++) {
        let ground = grounds[k * columnCount() + other];
        let height = ground[0];
        let info = ground[1];
        let distance = abs(z - height);
        if (distance >= least || !has(info, AREAL) || distance > NOISE_BOUND * (info & NOISE_BITS)) { continue; }
        nearest = height;
        least = distance;
      }
    }
  }
  return nearest;
}
