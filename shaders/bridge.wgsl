// Fills holes no wider than the robot's gap, between banks that are within a step of each other.
// uses mend

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let column = invocation(id);
  if (!carryOver(column)) { return; }
  // The banks along x, nearest first, then those along y.
  for (var at = vec2i(0); at.x < 2 * params.bridgeCells; at = nextWord(at)) {
    let isAlongY = at.x >= params.bridgeCells;
    let stride = select(1, params.columnsX, isAlongY);
    let back = at.x + 1 - select(0, params.bridgeCells, isAlongY);
    let bank = column - back * stride;
    var bits = before[bank * params.columnWords + at.y] & ~after[column * params.columnWords + at.y];
    for (; bits != 0; bits &= bits - 1) {
      let here = lowest(bank, at.y, bits);
      if ((here & CENTRED) == 0) { continue; }
      var far = NO_SURFACE;
      for (var ahead = 1; far == NO_SURFACE && back + ahead - 1 <= params.bridgeCells; ahead++) {
        far = near(false, column + ahead * stride, here & HEIGHT_BITS);
      }
      if (far != NO_SURFACE && (far & CENTRED) != 0) { add(column, ((here & HEIGHT_BITS) + (far & HEIGHT_BITS)) >> 1); }
    }
  }
}
