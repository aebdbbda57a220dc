// Shared by the kernels that work on sets of subcells, each a low and a high word.

// Removes the first subcell from a set that has one, and returns it.
fn takeSubcell(subcells: ptr<function, vec2i>) -> i32 {
  let both = *subcells;
  *subcells = both & (both - select(vec2i(1, 0), vec2i(0, 1), both.x == 0));
  return firstTrailingBit(select(both.x, both.y, both.x == 0)) + select(0, 32, both.x == 0);
}

fn onlySubcell(subcell: i32) -> vec2i {
  return select(vec2i(bit(subcell), 0), vec2i(0, bit(subcell)), subcell >= 32);
}
