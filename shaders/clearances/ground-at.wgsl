// Shared by the kernels that read the ground of a clearance record, which is its last four words.

// The height of a cell's plane, at an offset from its centre.
fn groundAt(ground: vec4i, offset: vec2i) -> i32 {
  return (ground.x & HEIGHT_BITS) + ((dot(ground.yz, offset) + HALF_CELL) >> CELL_SHIFT);
}
