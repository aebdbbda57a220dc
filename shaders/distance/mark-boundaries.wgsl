// Adds the holes to the obstacles, and then marks the boundary spans. The plain method sees only holes that fill a cell.
// A boundary span has an obstacle, or lies at an edge of the ground or where two levels meet.

var<storage, read> connections: array<vec4i>;
var<storage, read> holes: array<vec2i>;
var<storage, read_write> blocked: array<vec2i>;
var<storage, read_write> boundaries: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  if (params.plain == 0 || all(holes[span] == vec2i(-1))) { blocked[span] |= holes[span]; }
  let obstacle = select(0, HAS_OBSTACLE, any(blocked[span] != vec2i(0)));
  boundaries[span] = obstacle | select(IRREGULAR, 0, hasRegularConnections(span));
}

// Whether all four neighbours connect back, and both ways to each diagonal neighbour lead to the same span.
fn hasRegularConnections(span: i32) -> bool {
  for (var side = 0; side < 4; side++) {
    let left = (side + 1) & 3;
    let ahead = connections[span][side];
    if (connections[ahead][side ^ 2] != span) { return false; }
    if (connections[ahead][left] != connections[connections[span][left]][side]) { return false; }
  }
  return true;
}
