// How a pair of a triangle and a span is packed.
//
// A pair is two words. The first has the triangle's number, then the cell's x and y offsets from the triangle's first
// corner. The second is the span.

const PAIR_TRIANGLE_BITS = 0xfffff;
const PAIR_X_SHIFT = 20;
const PAIR_Y_SHIFT = 26;
const PAIR_OFFSET_BITS = 63;
// Added to each offset, so that it is never negative.
const PAIR_OFFSET_BIAS = TRIANGLE_EXTENT / CELL;

// The low corner of a pair's cell, given the first corner of its triangle.
fn cellCornerOf(pair: vec2i, firstCorner: vec3i) -> vec2i {
  let offset = ((vec2i(pair.x) >> vec2u(PAIR_X_SHIFT, PAIR_Y_SHIFT)) & vec2i(PAIR_OFFSET_BITS)) - PAIR_OFFSET_BIAS;
  return ((firstCorner.xy >> vec2u(CELL_SHIFT)) + offset) * CELL;
}
