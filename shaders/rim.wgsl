// Continues the ground into the cells around it, nearest ground first.
// uses mend

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let column = invocation(id);
  if (!carryOver(column)) { return; }
  for (var ring = 1; ring <= params.rimCells; ring++) {
    for (var at = vec2i(0); at.x < 8 * ring; at = nextWord(at)) {
      let other = column + ringOffset(ring, at.x);
      var bits = before[other * params.columnWords + at.y] & ~after[column * params.columnWords + at.y];
      for (; bits != 0; bits &= bits - 1) {
        let surface = lowest(other, at.y, bits);
        if ((surface & CENTRED) != 0) { add(column, (surface & HEIGHT_BITS) | RIM); }
      }
    }
  }
}

// The cells of a square ring, from the middles of its four sides out to its corners.
fn ringOffset(ring: i32, index: i32) -> i32 {
  let rank = index >> 2;
  let along = select(-(rank >> 1), (rank + 1) >> 1, (rank & 1) != 0);
  let offset = select(ring + along * params.columnsX, ring * params.columnsX - along, (index & 1) != 0);
  return select(offset, -offset, (index & 2) != 0);
}
