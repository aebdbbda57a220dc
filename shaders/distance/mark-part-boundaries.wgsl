// Adds the boundaries of a part, or of the base of a rigid body: its obstacles, and the ground that may rock it.

var<storage, read> connections: array<vec4i>;
var<storage, read> clearances: array<i32>;
var<storage, read_write> blocked: array<vec2i>;
var<storage, read_write> boundaries: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  if (span == NO_SPAN) { blocked[span] = vec2i(-1); }
  var unevenness = 0;
  for (var side = 0; params.lift > 0 && side < 4; side++) {
    let beside = clearances[CLEARANCE_WORDS * connections[span][side] + GROUND];
    unevenness |= clearances[CLEARANCE_WORDS * span + BUMP] | ((beside ^ clearances[CLEARANCE_WORDS * span + GROUND]) & HEIGHT_BITS);
  }
  if (any(blocked[span] != vec2i(0)) || unevenness != 0) { boundaries[span] |= HAS_OBSTACLE; }
}
