// For each pair, notes the subcells in which the triangle is just over or under a part, and how near it comes.
// uses common/triangle common/triangles common/pairs headroom/slice clearances/record

var<uniform> band: Band;
var<storage, read> counters: array<i32>;
var<storage, read> pairs: array<vec2i>;
var<storage, read> surfaces: array<i32>;
var<storage, read> blocked: array<vec2i>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (invocation(id) >= counters[PAIRS]) { return; }
  let pair = pairs[invocation(id)];
  let corners = triangleAt(pair.x & PAIR_TRIANGLE_BITS).corners;
  let cell = cellCornerOf(pair, corners[0]);
  let height = surfaces[pair.y] & HEIGHT_BITS;
  for (var way = 1; way >= 2 * band.isBase - 1; way -= 2) {
    addTriangle(corners, cell, pair.y, height + select(band.bottom, band.top, way > 0), way);
  }
}

// Looks up from a part's top if `way` is 1, or down from its bottom if it is -1. The gap is found by bisection.
fn addTriangle(corners: array<vec3i, 3>, cell: vec2i, span: i32, end: i32, way: i32) {
  let subcells = ~blocked[span] & subcellsWithin(corners, cell, end, way, params.lift);
  if (all(subcells == vec2i(0))) { return; }
  let gaps = way * (vec3i(corners[0].z, corners[1].z, corners[2].z) - end);
  var least = max(min(gaps.x, min(gaps.y, gaps.z)), 1);
  var most = min(max(gaps.x, max(gaps.y, gaps.z)), params.lift);
  while (most - least > CLEARANCE_PRECISION) {
    let middle = (least + most) >> 1;
    if (any((~blocked[span] & subcellsWithin(corners, cell, end, way, middle)) != vec2i(0))) { most = middle; }
    else { least = middle; }
  }
  addToRecord(span, way, subcells, least);
}

fn subcellsWithin(corners: array<vec3i, 3>, cell: vec2i, end: i32, way: i32, gap: i32) -> vec2i {
  return subcellsUnderSlice(corners, cell, min(end + way, end + way * gap), max(end + way, end + way * gap));
}
