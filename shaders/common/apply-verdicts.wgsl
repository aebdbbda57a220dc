// Drops the channels in which the robot tilts too much, and leaves only open those in which a rigid part may touch something.
// The kernels that judge those have no bindings to spare for it, so this also tells them which channels are closed already.

var<storage, read_write> verdicts: array<vec2i>;
var<storage, read_write> channels: array<i32>;
var<storage, read_write> possibleChannels: array<i32>;
var<storage, read_write> openChannels: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  for (var at = span * params.words; at < (span + 1) * params.words; at++) {
    channels[at] &= ~(verdicts[at][CLOSED] | verdicts[at][MAY_TOUCH]);
    possibleChannels[at] &= ~(verdicts[at][CLOSED] | verdicts[at][MAY_TOUCH]);
    openChannels[at] &= ~verdicts[at][CLOSED];
    verdicts[at][CLOSED] = ~openChannels[at];
  }
}
