// Writes the channels in which each span is served. fallback-cpu/kernels/split/find-squeezes.ts has the terms, with a figure.

var<storage, read> channels: array<i32>;
var<storage, read> possibleChannels: array<i32>;
var<storage, read> channelsToRefine: array<i32>;
var<storage, read> patchSlots: array<i32>;
var<storage, read> patchChannels: array<i32>;
var<storage, read_write> servedChannels: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  for (var word = 0; word < params.words; word++) {
    let at = span * params.words + word;
    servedChannels[at] = channels[at] | (possibleChannels[at] & ~channelsToRefine[at]);
    if (channelsToRefine[at] != 0) { servedChannels[at] |= inAnyBlock((patchSlots[span] - 1) * params.words + word); }
  }
}

// The channels that all patches of some block hold, in one word of a slot. Where a cell has only 2 × 2, that is the block.
fn inAnyBlock(word: i32) -> i32 {
  let side = params.refinement;
  let last = min(side - 1, 2);
  var found = 0;
  for (var row = 0; row + last < side; row++) {
    let south = (word * side + row) * side;
    var before = vec2i(-1);
    for (var x = south; x < south + side; x++) {
      let column = patchChannels[x] & patchChannels[x + side] & patchChannels[x + last * side];
      if (x - south >= last) { found |= before.x & before.y & column; }
      before = vec2i(before.y, column);
    }
  }
  return found;
}
