// Picks the channels to refine: the undecided ones at or next to a pinch, which is `sought`.
// Gives each span that has any a slot.
// uses common/lists refine/in-nine

var<storage, read> channels: array<i32>;
var<storage, read> possibleChannels: array<i32>;
var<storage, read_write> channelsToRefine: array<i32>;
var<storage, read_write> patchSlots: array<i32>;
var<storage, read_write> refinedSpans: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  var anyToRefine = 0;
  for (var word = 0; word < params.words; word++) {
    let at = span * params.words + word;
    let undecided = possibleChannels[at] & ~channels[at] & widen(OWN_CHANNELS);
    channelsToRefine[at] = 0;
    if (undecided != 0) { channelsToRefine[at] = undecided & widen(inNine(span, word)); }
    anyToRefine |= channelsToRefine[at];
  }
  patchSlots[span] = 0;
  if (anyToRefine == 0) { return; }
  let slot = atomicAdd(&counters[REFINED_SPANS], 1);
  patchSlots[span] = slot + 1;
  if (slot < params.refinedCapacity) { refinedSpans[slot] = span; }
}
