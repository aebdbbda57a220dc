// Extends the ground into the cells around it, nearest ground first.
// uses mend/columns

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let column = invocation(id);
  if (!carryOver(column)) { return; }
  for (var ring = 1; ring <= params.overhangCells; ring++) {
    let flag = select(0, OVERHUNG, ring > params.extensionCells);
    for (var at = vec2i(0); at.x < 8 * ring; at = nextWord(at)) {
      let other = column + ringOffset(ring, at.x);
      var bits = before[other * params.columnWords + at.y] & ~after[column * params.columnWords + at.y];
      for (; bits != 0; bits &= bits - 1) {
        let surface = lowestSurface(other, at.y, bits);
        if ((surface & CENTRED) != 0) { addSurface(column, (surface & HEIGHT_BITS) | flag); }
      }
    }
  }
}

// The column offset of one cell of a square ring. `index` runs from the middles of its four sides out to its corners.
fn ringOffset(ring: i32, index: i32) -> i32 {
  let rank = index >> 2;
  let along = select(-(rank >> 1), (rank + 1) >> 1, (rank & 1) != 0);
  let offset = select(ring + along * params.columnsX, ring * params.columnsX - along, (index & 1) != 0);
  return select(offset, -offset, (index & 2) != 0);
}
