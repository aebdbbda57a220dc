// Writes the open channels that have a squeeze, which is `sought`, within a cell and a channel.
// uses refine/in-nine

var<storage, read> channels: array<i32>;
var<storage, read> openChannels: array<i32>;
var<storage, read_write> nearSqueezes: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  for (var word = 0; word < params.words; word++) {
    let at = span * params.words + word;
    nearSqueezes[at] = openChannels[at] & ~channels[at];
    if (nearSqueezes[at] != 0) { nearSqueezes[at] &= widen(inNine(span, word)); }
  }
}
