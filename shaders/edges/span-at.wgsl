// Shared by the kernels that look at the cells around a span.

var<storage, read> connections: array<vec4i>;

// The span that lies so many cells away, along x and then along y.
fn spanAt(start: i32, cells: vec2i) -> i32 {
  let alongX = select(EAST, WEST, cells.x < 0);
  let alongY = select(NORTH, SOUTH, cells.y < 0);
  var span = start;
  for (var i = 0; i < abs(cells.x) + abs(cells.y); i++) {
    span = connections[span][select(alongY, alongX, i < abs(cells.x))];
  }
  return span;
}
