// Shared by the kernels that look for channels in the cells around a span.

var<storage, read> connections: array<vec4i>;
var<storage, read> sought: array<i32>;

// The channels of a word that any of the 3 × 3 spans around one has in `sought`.
fn inNine(span: i32, word: i32) -> i32 {
  let middles = vec3i(span, connections[span][NORTH], connections[span][SOUTH]);
  var found = 0;
  for (var row = 0; row < 3; row++) {
    let line = vec3i(middles[row], connections[middles[row]][EAST], connections[middles[row]][WEST]) * params.words + word;
    found |= sought[line.x] | sought[line.y] | sought[line.z];
  }
  return found;
}
