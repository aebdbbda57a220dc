// For each pair, blocks the span's subcells in which the triangle passes through a part. It is sliced, unless
// all of it is in the way.
// uses common/triangle common/triangles common/pairs common/subcells common/edge-functions common/band headroom/slice

var<storage, read> counters: array<i32>;
var<storage, read> pairs: array<vec2i>;
var<storage, read_write> blocked: array<atomic<i32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (invocation(id) >= counters[PAIRS]) { return; }
  let pair = pairs[invocation(id)];
  let corners = triangleAt(pair.x & PAIR_TRIANGLE_BITS).corners;
  let span = pair.y;
  let ends = bandOver(span);

  let cell = cellCornerOf(pair, corners[0]);
  let heights = vec3i(corners[0].z, corners[1].z, corners[2].z);
  var subcells: vec2i;
  if (all(heights >= vec3i(ends.x)) && all(heights <= vec3i(ends.y))) {
    subcells = subcellsNear(corners, cell, SUBCELL / 2);
  } else {
    subcells = subcellsUnderSlice(corners, cell, ends.x, ends.y);
  }
  if (all(subcells == vec2i(0))) { return; }
  // Under the plain method, `-params.plain` has every bit set, and blocks the whole cell.
  atomicOr(&blocked[2 * span], subcells.x | -params.plain);
  atomicOr(&blocked[2 * span + 1], subcells.y | -params.plain);
}
