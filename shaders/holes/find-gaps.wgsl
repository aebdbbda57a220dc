// A gap is a subcell with neither ground nor an obstacle.

var<storage, read> covered: array<vec2i>;
var<storage, read> assumed: array<vec2i>;
var<storage, read> blocked: array<vec2i>;
var<storage, read_write> gaps: array<vec2i>;
var<storage, read_write> confirmedGaps: array<vec2i>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  confirmedGaps[span] = ~(covered[span] | blocked[span]);
  gaps[span] = confirmedGaps[span] & ~assumed[span];
}
