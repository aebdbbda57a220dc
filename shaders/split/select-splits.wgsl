// Picks the open channels within a cell of those near a squeeze, which are `sought`, and gives each a slot.
// uses common/lists refine/in-nine

var<storage, read> channels: array<i32>;
var<storage, read> openChannels: array<i32>;
var<storage, read_write> splitChannels: array<i32>;
var<storage, read_write> splitSlots: array<i32>;
var<storage, read_write> splits: array<vec2i>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  var count = 0;
  for (var word = 0; word < params.words; word++) {
    let at = span * params.words + word;
    let own = (bit(min(params.period - word * WORD_CHANNELS, WORD_CHANNELS)) - 1) << GUARD_CHANNELS;
    splitChannels[at] = openChannels[at] & ~channels[at] & own;
    if (splitChannels[at] != 0) { splitChannels[at] &= inNine(span, word); }
    count += countOneBits(splitChannels[at]);
  }
  splitSlots[span] = 0;
  if (count == 0) { return; }
  var slot = atomicAdd(&counters[SPLITS], count);
  splitSlots[span] = slot + 1;
  for (var word = 0; word < params.words; word++) {
    for (var bits = splitChannels[span * params.words + word]; bits != 0 && slot < params.splitCapacity; bits &= bits - 1) {
      splits[slot] = vec2i(span, word * WORD_CHANNELS + firstTrailingBit(bits) - GUARD_CHANNELS);
      slot++;
    }
  }
}
