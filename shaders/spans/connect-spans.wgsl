// Connects each span to its neighbours, whichever storey they are on, and finds the height from which something in the
// cell is an obstacle. The outermost columns never have spans.

var<storage, read> columnStarts: array<i32>;
var<storage, read> surfaces: array<i32>;
var<storage, read_write> connections: array<vec4i>;
var<storage, read_write> bodyBottoms: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let column = invocation(id);
  if (column >= columnCount() || params.spanCount == 0) { return; }
  if (column == 0) {
    connections[NO_SPAN] = vec4i(NO_SPAN);
    bodyBottoms[NO_SPAN] = 0;
  }
  let beside = column + vec4i(1, params.columnsX, -1, -params.columnsX);
  for (var span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
    let height = surfaces[span] & HEIGHT_BITS;
    var connected: vec4i;
    // Measuring from the neighbours too keeps a ledge halfway up a tall step from serving as a stair.
    var lowestGround = height;
    for (var side = 0; side < 4; side++) {
      connected[side] = neighbour(beside[side], height);
      let surface = surfaces[connected[side]];
      if ((surface & CENTRED) != 0) { lowestGround = min(lowestGround, surface & HEIGHT_BITS); }
    }
    connections[span] = connected;
    bodyBottoms[span] = lowestGround + params.climb + 1;
  }
}

// An overhung span may float over real ground, so it comes second.
fn neighbour(column: i32, height: i32) -> i32 {
  var overhung = NO_SPAN;
  for (var span = columnStarts[column + 1] - 1; span >= columnStarts[column]; span--) {
    let rise = (surfaces[span] & HEIGHT_BITS) - height;
    if (rise > params.climb) { continue; }
    if (rise < -params.climb) { break; }
    if ((surfaces[span] & OVERHUNG) == 0) { return span; }
    overhung = span;
  }
  return overhung;
}
