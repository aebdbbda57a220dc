// Picks the channels to refine: the undecided ones at or next to a pinch. Gives each span that has any a slot.
// uses common/lists

var<storage, read> connections: array<vec4i>;
var<storage, read> channels: array<i32>;
var<storage, read> possibleChannels: array<i32>;
var<storage, read> pinches: array<i32>;
var<storage, read_write> channelsToRefine: array<i32>;
var<storage, read_write> patchSlots: array<i32>;
var<storage, read_write> refinedSpans: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  let middles = vec3i(span, connections[span][NORTH], connections[span][SOUTH]);
  var anyToRefine = 0;
  for (var word = 0; word < params.words; word++) {
    let at = span * params.words + word;
    let undecided = possibleChannels[at] & ~channels[at] & widen(OWN_CHANNELS);
    var near = 0;
    for (var row = 0; undecided != 0 && row < 3; row++) {
      let middle = middles[row];
      let line = vec3i(middle, connections[middle][EAST], connections[middle][WEST]) * params.words + word;
      near |= pinches[line.x] | pinches[line.y] | pinches[line.z];
    }
    channelsToRefine[at] = undecided & widen(near);
    anyToRefine |= channelsToRefine[at];
  }
  patchSlots[span] = 0;
  if (anyToRefine == 0) { return; }
  let slot = atomicAdd(&counters[REFINED_SPANS], 1);
  patchSlots[span] = slot + 1;
  if (slot < params.refinedCapacity) { refinedSpans[slot] = span; }
}
