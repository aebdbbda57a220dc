// Shared by the kernels that take a cell's patches four at a time.

fn foursInCell() -> i32 {
  return max(params.refinement * params.refinement / 4, 1);
}

// The offset of each patch's first subcell, in a table of subcell offsets.
fn cornersOfFour(four: i32) -> vec4i {
  let patches = 4 * four + vec4i(0, 1, 2, 3);
  let places = patches / params.refinement * params.patchMaskSide + patches % params.refinement;
  return places * (SUBCELLS_ACROSS / params.refinement);
}
