// Slices the triangle of each pair, and blocks the span's subcells in which it passes through the robot's body.
// uses common/triangle common/triangles common/pairs headroom/slice

var<storage, read> counters: array<i32>;
var<storage, read> pairs: array<vec2i>;
var<storage, read> surfaces: array<i32>;
var<storage, read> bodyBottoms: array<i32>;
var<storage, read_write> blocked: array<atomic<i32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (invocation(id) >= counters[PAIRS]) { return; }
  let pair = pairs[invocation(id)];
  let corners = triangleAt(pair.x & PAIR_TRIANGLE_BITS).corners;
  let span = pair.y;
  let head = (surfaces[span] & HEIGHT_BITS) + params.headroom;

  let subcells = subcellsUnderSlice(corners, cellCornerOf(pair, corners[0]), bodyBottoms[span], head);
  if (all(subcells == vec2i(0))) { return; }
  // Under the plain method, `-params.plain` has every bit set, and blocks the whole cell.
  atomicOr(&blocked[2 * span], subcells.x | -params.plain);
  atomicOr(&blocked[2 * span + 1], subcells.y | -params.plain);
}
