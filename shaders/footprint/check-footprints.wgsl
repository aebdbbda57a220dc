// For each undecided span and word, keeps the channels in which a part fits throughout the cell, those in which it may fit in
// some of it, and those in which it may do so in some subchannel. Tests all channels of a word in one walk.
// uses common/subcells footprint/walk footprint/obstacles

var<storage, read> masks: array<vec4i>;
var<storage, read> undecidedSpans: array<i32>;
var<storage, read_write> channels: array<i32>;
var<storage, read_write> possibleChannels: array<i32>;
var<storage, read_write> openChannels: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (invocation(id) >= params.undecidedCount * params.words) { return; }
  let span = undecidedSpans[invocation(id) / params.words];
  let word = invocation(id) % params.words;
  let at = span * params.words + word;
  var ruledOut = vec4i(0);

  for (var step = 0; step < params.walkLength && ruledOut[ALWAYS] != ALL_CHANNELS; step++) {
    var obstacles = obstaclesOf(visit(step, span));
    if (all(obstacles == vec2i(0))) { continue; }
    let entries = firstMask(word, step);
    let whole = masks[entries + WHOLE_CELL];
    if (all((whole & ~ruledOut) == vec4i(0))) { continue; }
    if (all(obstacles == vec2i(-1))) {
      ruledOut |= whole;
      continue;
    }
    while (any(obstacles != vec2i(0))) { ruledOut |= masks[entries + takeSubcell(&obstacles)]; }
  }
  channels[at] &= ~ruledOut[SOMEWHERE];
  possibleChannels[at] &= ~ruledOut[EVERYWHERE];
  openChannels[at] &= ~ruledOut[ALWAYS];
}
