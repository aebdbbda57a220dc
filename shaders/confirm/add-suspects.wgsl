// For the confirmed result, what may be in the way is in the way.

var<storage, read> suspects: array<vec2i>;
var<storage, read_write> blocked: array<vec2i>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span < params.spanCount) { blocked[span] |= suspects[span]; }
}
