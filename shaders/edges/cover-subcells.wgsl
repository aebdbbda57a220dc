// For each pair, marks the span's subcells whose centres lie under the triangle, within a step of the span's height.
// fallback-cpu/kernels/edges/cover-subcells.ts describes the three outputs.
// uses common/triangle common/triangles common/pairs common/subcells headroom/slice

var<storage, read> counters: array<i32>;
var<storage, read> pairs: array<vec2i>;
var<storage, read> surfaces: array<i32>;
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
  let isExact = triangle.gradient == GROUND_ONLY || (high.z == low.z && isLong);
  if (isExact || (isSteep && low.z < height - RIM_DEPTH)) { atomicStore(&realEdges[span], 1); }
  if (triangle.gradient == GROUND_ONLY) {
    cover(span, vec2i(-1));
    return;
  }

  var subcells = centresUnder(corners, cell, low.xy, high.xy);
  if (all(subcells == vec2i(0))) { return; }
  if (!isSteep) {
    if (abs(clamp(heightAt(triangle, cell + CELL / 2), low.z, high.z) - height) > params.climb) { return; }
  } else if (low.z < height - params.climb || high.z > height + params.climb) {
    subcells &= subcellsUnderSlice(corners, cell, height - params.climb, height + params.climb);
  }
  cover(span, subcells);

  if (params.keepsHeights == 0 || isSteep) { return; }
  while (any(subcells != vec2i(0))) {
    let subcell = takeSubcell(&subcells);
    let here = heightAt(triangle, cell + vec2i(subcell & 7, subcell >> 3) * SUBCELL + SUBCELL / 2);
    atomicMax(&subcellHeights[SUBCELLS * span + subcell], clamp(here, low.z, high.z) + 1);
  }
}

fn cover(span: i32, subcells: vec2i) {
  atomicOr(&covered[2 * span], subcells.x);
  atomicOr(&covered[2 * span + 1], subcells.y);
}

// Of the subcells that the triangle's box meets, those whose centres lie under it, whichever way it faces. One unit of
// slack keeps a centre from falling into the hairline between two rounded triangles.
fn centresUnder(corners: array<vec3i, 3>, cell: vec2i, low: vec2i, high: vec2i) -> vec2i {
  // The three edges side by side.
  let fromX = vec3i(corners[0].x, corners[1].x, corners[2].x) - (cell.x + SUBCELL / 2);
  let fromY = vec3i(corners[0].y, corners[1].y, corners[2].y) - (cell.y + SUBCELL / 2);
  let winding = sign((fromX.y - fromX.x) * (fromY.z - fromY.y) - (fromY.y - fromY.x) * (fromX.z - fromX.y));
  if (winding == 0) { return vec2i(0); }
  let alongX = winding * (fromX.yzx - fromX);
  let alongY = winding * (fromY.yzx - fromY);
  let atFirst = alongY * fromX - alongX * fromY + abs(alongX) + abs(alongY);

  let first = max((low - cell) >> vec2u(SUBCELL_SHIFT), vec2i(0));
  let last = min((high - cell) >> vec2u(SUBCELL_SHIFT), vec2i(SUBCELLS_ACROSS - 1));
  var subcells = vec2i(0);
  for (var at = first; at.y <= last.y; at = nextCell(at, first, last)) {
    let isUnder = all(atFirst + SUBCELL * (alongX * at.y - alongY * at.x) >= vec3i(0));
    subcells |= select(vec2i(0), onlySubcell(SUBCELLS_ACROSS * at.y + at.x), isUnder);
  }
  return subcells;
}
