// Writes the tight channels that lie on a way along their own heading, with no served state beside them. A rigid body has
// no patches in the channels in which it rocks, so there it does not matter what is served.
// uses edges/span-at

var<storage, read> possibleChannels: array<i32>;
var<storage, read> openChannels: array<i32>;
var<storage, read> tightChannels: array<i32>;
var<storage, read> servedChannels: array<i32>;
var<storage, read_write> squeezes: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  let words = params.words;
  for (var word = 0; word < words; word++) {
    let at = span * words + word;
    let unserved = select(0, ~possibleChannels[at], params.lift > 0);
    var found = 0;
    for (var bits = tightChannels[at] & (unserved | ~widen(servedChannels[at])); bits != 0; bits &= bits - 1) {
      let first = (word * WORD_CHANNELS + firstTrailingBit(bits) + GUARD_CHANNELS * (params.period - 1)) % params.period;
      for (var channel = first; channel < params.channelCount; channel += params.period) {
        let along = cellsAlong(channel);
        let aside = vec2i(-along.y, along.x) / 2;
        let ahead = widen(openChannels[words * spanAt(span, along) + word]);
        let behind = widen(openChannels[words * spanAt(span, -along) + word]);
        let beside = servedChannels[words * spanAt(span, aside) + word] | servedChannels[words * spanAt(span, -aside) + word];
        found |= bits & -bits & ahead & behind & (unserved | ~widen(beside));
      }
    }
    squeezes[at] = found;
  }
}

// The cell that lies two cells away along a channel's heading.
fn cellsAlong(channel: i32) -> vec2i {
  let sixteenths = ((16 * channel + (params.channelCount >> 1)) / params.channelCount + vec2i(0, 12)) & vec2i(15);
  return clamp(abs(sixteenths - 8) - 4, vec2i(-2), vec2i(2));
}
