// A hole is a subcell with neither ground nor an obstacle.

var<storage, read> covered: array<vec2i>;
var<storage, read> blocked: array<vec2i>;
var<storage, read_write> holes: array<vec2i>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span < params.spanCount) { holes[span] = ~(covered[span] | blocked[span]); }
}
