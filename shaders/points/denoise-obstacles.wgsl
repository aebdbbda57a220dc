// Seen from above, a noisy wall is a band, and its outermost points would narrow every door. So each obstacle point
// moves toward the mean of its neighbours, but no farther than their own thickness explains. A clean wall, a pole or a
// wire has no thickness, and stays where it is. A point with no neighbour at all may be a stray.

var<storage, read> points: array<vec4i>;
var<storage, read> roles: array<vec4i>;
var<storage, read_write> obstacles: array<vec4i>;

// A point's neighbours are within this distance sideways, and in its own cube of a column or the one above or below.
const RADIUS = 108;
// With fewer points than this in the 27 cubes, they are about a column apart, and the radius is wider.
const FEW_POINTS = 32;
const SPARSE_RADIUS = 160;
// So wide a neighbourhood may be thick because it holds a corner, so a point moves about 3 cm at most.
const SPARSE_SHIFT = 40;
// No point moves by more than this many times the thickness.
const NOISE_BOUND = 3;
// A stray has no other point within this many columns, in any direction.
const STRAY_COLUMNS = OBSTACLE_MARGIN - ROLE_MARGIN;

struct Run {
  first: i32,
  end: i32,
}

struct Neighbourhood {
  // From the place where it was taken.
  mean: vec2i,
  weight: i32,
  thickness: i32,
}

// The points of the 27 cubes around, column by column.
var<private> nearby: array<Run, 9>;
// The bottom of the middle cube. Heights count from there, which keeps their sums within 32 bits.
var<private> base: i32;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let point = invocation(id);
  if (point >= pointCount() || !isInside(columnOf(points[point]), OBSTACLE_MARGIN)) { return; }
  obstacles[point] = denoiseObstacles(point);
  reportCutLoops();
}

fn denoiseObstacles(point: i32) -> vec4i {
  var result = roles[point];
  let role = roleOf(point);
  if (role < GROUND_POINT) { return result; }

  let column = columnOf(result);
  let count = gather(column, points[point].z >> COLUMN_SHIFT);
  let isLone = !denoise(count, &result);
  let mayBeStray = isLone && role == SUSPECT_POINT && params.dropsStrays != 0;
  if (mayBeStray && isAlone(column, point)) { result[ATTRIBUTES] = STRAY_POINT << ROLE_SHIFT; }
  return result;
}

fn roleOf(point: i32) -> i32 {
  return roles[point][ATTRIBUTES] >> ROLE_SHIFT;
}

// Sets `nearby` and `base`. Returns how many of those points may be in the way.
fn gather(column: i32, cube: i32) -> i32 {
  base = cube * COLUMN;
  let bottom = base - COLUMN;
  let top = base + 2 * COLUMN;
  var count = 0;
  for (var i = 0; i < 9; i++) {
    let other = columnAt(column, i % 3 - 1, i / 3 - 1);
    let columnEnd = pointStarts[other + 1];
    let first = firstPointFrom(other, bottom);
    var end = first;
    for (; end < columnEnd && points[end].z < top; end++) { count += i32(roleOf(end) >= GROUND_POINT); }
    nearby[i] = Run(first, end);
  }
  return count;
}

// A column's first point that is not under a height, by bisection.
fn firstPointFrom(column: i32, height: i32) -> i32 {
  var low = pointStarts[column];
  var high = pointStarts[column + 1];
  while (low < high) {
    let middle = (low + high) >> 1;
    if (points[middle].z < height) { low = middle + 1; }
    else { high = middle; }
  }
  return low;
}

// Moves a point. Returns whether it has any neighbour, or was measured more than once.
fn denoise(count: i32, point: ptr<function, vec4i>) -> bool {
  let place = (*point).xy;
  let own = meanAround(count, place, true);
  if (own.thickness == 0) { return own.weight > 1; }

  var shift = own.mean;
  // A point far out in the noise sees only the near side of its wall, and finds much more on a second look.
  if (dot(shift, shift) > own.thickness * own.thickness) {
    let next = meanAround(count, place + shift, false);
    if (2 * next.weight > 3 * own.weight) { shift += next.mean; }
  }
  let distance = max(squareRoot(dot(shift, shift)), 1);
  let allowed = min(min(distance, NOISE_BOUND * own.thickness), select(COLUMN, SPARSE_SHIFT, count < FEW_POINTS));
  (*point).x += (shift.x * allowed) / distance;
  (*point).y += (shift.y * allowed) / distance;
  return true;
}

// Describes the points within RADIUS of a place.
fn meanAround(count: i32, place: vec2i, wantsThickness: bool) -> Neighbourhood {
  let radius = select(RADIUS, SPARSE_RADIUS, count < FEW_POINTS);
  var weights = 0;
  var sums = vec3i(0);
  var squares = vec3i(0);
  var sumXY = 0;
  for (var i = 0; i < 9; i++) {
    let run = nearby[i];
    for (var other = run.first; other < run.end; other++) {
      let point = points[other];
      let offset = point.xyz - vec3i(place, base);
      if (roleOf(other) < GROUND_POINT || dot(offset.xy, offset.xy) > radius * radius) { continue; }
      let weight = point[ATTRIBUTES] & WEIGHT_BITS;
      weights += weight;
      sums += weight * offset;
      squares += weight * offset * offset;
      sumXY += weight * offset.x * offset.y;
    }
  }
  let weight = max(weights, 1);
  let mean = sums.xy / weight;
  if (!wantsThickness) { return Neighbourhood(mean, weight, 0); }

  let varianceX = spread(squares.x, sums.x, sums.x, weight);
  let varianceY = spread(squares.y, sums.y, sums.y, weight);
  let varianceZ = spread(squares.z, sums.z, sums.z, weight);
  let covariance = spread(sumXY, sums.x, sums.y, weight);
  let difference = varianceX - varianceY;
  // A wall is thin across itself, by the lesser eigenvalue of the covariance, and a table top is thin in z.
  let across = (varianceX + varianceY - squareRoot(difference * difference + 4 * covariance * covariance)) >> 1;
  return Neighbourhood(mean, weight, squareRoot(max(min(across, varianceZ), 0)));
}

// A covariance, from the weighted sums of a product and of its factors. Dividing first keeps it within 32 bits.
fn spread(products: i32, sumA: i32, sumB: i32, weight: i32) -> i32 {
  let meanA = sumA / weight;
  return (products - meanA * sumB - (sumA - meanA * weight) * (sumB / weight)) / weight;
}

fn isAlone(column: i32, point: i32) -> bool {
  let z = roles[point].z;
  for (var dy = -STRAY_COLUMNS; dy <= STRAY_COLUMNS; dy++) {
    let middle = columnAt(column, 0, dy);
    let end = pointStarts[middle + STRAY_COLUMNS + 1];
    for (var other = pointStarts[middle - STRAY_COLUMNS]; other < end; other++) {
      if (other == point || roleOf(other) == LOW_POINT) { continue; }
      if (abs(roles[other].z - z) <= STRAY_COLUMNS * COLUMN) { return false; }
    }
  }
  return true;
}
