// The squared distance from each span to the nearest boundary span, from the rows to its north and south.

var<storage, read> connections: array<vec4i>;
var<storage, read> rowDistances: array<i32>;
var<storage, read_write> distances: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  var best = rowDistances[span] * rowDistances[span];
  var north = span;
  var south = span;
  for (var rows = 1; rows * rows < best; rows++) {
    north = connections[north][NORTH];
    south = connections[south][SOUTH];
    let along = min(rowDistances[north], rowDistances[south]);
    best = min(best, rows * rows + along * along);
  }
  distances[span] = best;
}
