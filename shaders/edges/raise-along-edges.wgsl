// A fin may stand between the centres of all subcells, so a steep face gives its heights along its edges.
// uses common/triangle common/triangles

var<storage, read> columnStarts: array<i32>;
var<storage, read> surfaces: array<i32>;
var<storage, read_write> subcellHeights: array<atomic<i32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (!isTriangle(invocation(id)) || params.spanCount == 0) { return; }
  let triangle = triangleAt(invocation(id));
  if (triangle.gradient != STEEP) { return; }
  raiseAlong(triangle.corners[2], triangle.corners[0]);
  raiseAlong(triangle.corners[0], triangle.corners[1]);
  raiseAlong(triangle.corners[1], triangle.corners[2]);
}

fn raiseAlong(start: vec3i, end: vec3i) {
  let edge = end - start;
  // Samples are half a subcell apart at most, and their number is a power of two.
  let shift = u32(32 - countLeadingZeros((2 * max(abs(edge.x), abs(edge.y))) >> SUBCELL_SHIFT));
  for (var index = 0; index < (1i << shift); index++) {
    let point = start + ((edge * index) >> vec3u(shift));
    let cell = point.xy >> vec2u(CELL_SHIFT);
    if (any(cell < vec2i(0)) || any(cell >= vec2i(params.columnsX, params.columnsY))) { continue; }
    let column = cell.y * params.columnsX + cell.x;
    let subcell = SUBCELLS_ACROSS * ((point.y >> SUBCELL_SHIFT) & 7) + ((point.x >> SUBCELL_SHIFT) & 7);
    for (var span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
      if (abs(point.z - (surfaces[span] & HEIGHT_BITS)) > params.climb) { continue; }
      atomicMax(&subcellHeights[SUBCELLS * span + subcell], point.z + 1);
    }
  }
}
