// Where a column has several surfaces within a step of each other, keeps only the highest, preferring centred ones.
// uses mend/columns

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let column = invocation(id);
  if (column >= columnCount()) { return; }
  for (var word = 0; word < params.columnWords; word++) {
    var kept = 0;
    for (var bits = select(0, before[column * params.columnWords + word], isInterior(column)); bits != 0; bits &= bits - 1) {
      let surface = lowestSurface(column, word, bits);
      if (surfaceNear(false, column, surface & HEIGHT_BITS) == surface) { kept |= bits & -bits; }
    }
    after[column * params.columnWords + word] = kept;
  }
}
