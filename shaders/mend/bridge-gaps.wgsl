// Gives surfaces to the holes that the robot may bridge, between edges that are within a step of each other.
// uses mend/columns

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let column = invocation(id);
  if (!carryOver(column)) { return; }
  // The edges along x, nearest first, then those along y.
  for (var at = vec2i(0); at.x < 2 * params.bridgeCells; at = nextWord(at)) {
    let isAlongY = at.x >= params.bridgeCells;
    let stride = select(1, params.columnsX, isAlongY);
    let back = at.x + 1 - select(0, params.bridgeCells, isAlongY);
    let nearEdge = column - back * stride;
    var bits = before[nearEdge * params.columnWords + at.y] & ~after[column * params.columnWords + at.y];
    for (; bits != 0; bits &= bits - 1) {
      let here = lowestSurface(nearEdge, at.y, bits);
      if ((here & CENTRED) == 0) { continue; }
      for (var ahead = 1; back + ahead - 1 <= params.bridgeCells; ahead++) {
        let far = surfaceNear(false, column + ahead * stride, here & HEIGHT_BITS);
        if (far == NO_SURFACE || (far & CENTRED) == 0) { continue; }
        addSurface(column, ((here & HEIGHT_BITS) + (far & HEIGHT_BITS)) >> 1);
        break;
      }
    }
  }
}
