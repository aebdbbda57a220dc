// Shared by the kernels that look at the range of heights of one part.

var<uniform> band: Band;
var<storage, read> surfaces: array<i32>;
var<storage, read> bodyBottoms: array<i32>;

// The lowest and the highest height of the band, over a span.
fn bandOver(span: i32) -> vec2i {
  let height = surfaces[span] & HEIGHT_BITS;
  return vec2i(select(height + band.bottom, bodyBottoms[span], band.isBase == 1), height + band.top);
}
