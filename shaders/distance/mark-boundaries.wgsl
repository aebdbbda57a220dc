// Adds the holes to the obstacles, and then marks the boundary spans. The plain method sees only holes that fill a cell.
// A boundary span has an obstacle, or lies at an edge of the ground or where two levels meet.

var<storage, read> links: array<vec4i>;
var<storage, read> holes: array<vec2i>;
var<storage, read_write> blocked: array<vec2i>;
var<storage, read_write> boundaries: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  if (params.plain == 0 || all(holes[span] == vec2i(-1))) { blocked[span] |= holes[span]; }
  boundaries[span] = select(0, HAS_OBSTACLE, any(blocked[span] != vec2i(0))) | select(IRREGULAR, 0, hasRegularLinks(span));
}

// Whether all four neighbours link back, and both ways to each diagonal neighbour lead to the same span.
fn hasRegularLinks(span: i32) -> bool {
  for (var side = 0; side < 4; side++) {
    let left = (side + 1) & 3;
    let ahead = links[span][side];
    if (links[ahead][side ^ 2] != span || links[ahead][left] != links[links[span][left]][side]) { return false; }
  }
  return true;
}
