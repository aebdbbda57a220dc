// For each pair, marks the span's subcells whose centres lie under the triangle, within a step of the span's height.
// fallback-cpu/kernels/edges/cover-subcells.ts describes the three outputs.
// uses common/triangle common/triangles common/pairs common/subcells common/edge-functions headroom/slice

var<storage, read> counters: array<i32>;
var<storage, read> pairs: array<vec2i>;
var<storage, read> surfaces: array<i32>;
var<storage, read> connections: array<vec4i>;
var<storage, read_write> covered: array<atomic<i32>>;
var<storage, read_write> subcellHeights: array<atomic<i32>>;
var<storage, read_write> realEdges: array<atomic<i32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (invocation(id) >= counters[PAIRS]) { return; }
  let pair = pairs[invocation(id)];
  let triangle = triangleAt(pair.x & PAIR_TRIANGLE_BITS);
  let corners = triangle.corners;
  let low = min(corners[0], min(corners[1], corners[2]));
  let high = max(corners[0], max(corners[1], corners[2]));
  let cell = cellCornerOf(pair, corners[0]);
  let span = pair.y;
  let height = surfaces[span] & HEIGHT_BITS;
  let isSteep = triangle.gradient == STEEP;

  let isLong = any(high.xy - low.xy >= vec2i(CELL));
  let isExact = high.z == low.z && isLong;
  if (isSteep && (isExact || low.z < height - RIM_DEPTH)) { atomicStore(&realEdges[span], 1); }

  if (windingOf(corners) == 0 || (isSteep && !isInner(span))) { return; }
  // One unit of slack keeps a centre from falling into the hairline between two rounded triangles.
  var subcells = subcellsNear(corners, cell, 1);
  if (all(subcells == vec2i(0))) { return; }
  if (!isSteep) {
    if (isExact) { atomicStore(&realEdges[span], 1); }
    if (abs(clamp(heightAt(triangle, cell + CELL / 2), low.z, high.z) - height) > params.climb) { return; }
  } else if (low.z < height - params.climb || high.z > height + params.climb) {
    subcells &= subcellsUnderSlice(corners, cell, height - params.climb, height + params.climb);
  }
  atomicOr(&covered[2 * span], subcells.x);
  atomicOr(&covered[2 * span + 1], subcells.y);

  if (params.keepsHeights == 0 || isSteep) { return; }
  while (any(subcells != vec2i(0))) {
    let subcell = takeSubcell(&subcells);
    let here = heightAt(triangle, cell + vec2i(subcell & 7, subcell >> 3) * SUBCELL + SUBCELL / 2);
    atomicMax(&subcellHeights[SUBCELLS * span + subcell], clamp(here, low.z, high.z) + 1);
  }
}

fn isInner(span: i32) -> bool {
  let around = connections[span];
  let flags = surfaces[span] | surfaces[around.x] | surfaces[around.y] | surfaces[around.z] | surfaces[around.w];
  return all(around != vec4i(NO_SPAN)) && (flags & OVERHUNG) == 0;
}
