// For each pair: marks the span's subcells in which the triangle passes between knee height and the top of the body;
// or marks a rim span as supported if the triangle is within a step of its height.
// uses triangles slice

var<storage, read> status: array<i32>;
var<storage, read> pairs: array<vec2i>;
var<storage, read> surfaces: array<i32>;
var<storage, read> knees: array<i32>;
var<storage, read_write> blocked: array<atomic<i32>>;
var<storage, read_write> supported: array<atomic<i32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (invocation(id) >= status[PAIRS]) { return; }
  let pair = pairs[invocation(id)];
  let corners = triangleAt(pair.x & 0xfffff).corners;
  let cell = (corners[0].xy >> vec2u(CELL_SHIFT)) + ((vec2i(pair.x) >> vec2u(20, 26)) & vec2i(63)) - 16;
  let span = pair.y >> 1;
  let isOver = (pair.y & 1) != 0;
  let height = surfaces[span] & HEIGHT_BITS;
  let between = select(height + vec2i(-params.climb, params.climb), vec2i(knees[span], height + params.headroom), isOver);

  let subcells = cover(corners, cell * CELL, between.x, between.y);
  if (all(subcells == vec2i(0))) { return; }
  if (isOver) {
    atomicOr(&blocked[2 * span], subcells.x | -params.plain);
    atomicOr(&blocked[2 * span + 1], subcells.y | -params.plain);
  } else {
    atomicStore(&supported[span], 1);
  }
}
