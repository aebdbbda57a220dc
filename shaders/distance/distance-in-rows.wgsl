// The distance in cells from each span to the nearest boundary span in its row, up to the circumradius.

var<storage, read> connections: array<vec4i>;
var<storage, read> boundaries: array<i32>;
var<storage, read_write> rowDistances: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  var west = span;
  var east = span;
  var cells = 0;
  for (; cells * cells < params.circumradiusSquared && (boundaries[west] | boundaries[east]) == 0; cells++) {
    west = connections[west][WEST];
    east = connections[east][EAST];
  }
  rowDistances[span] = cells;
}
