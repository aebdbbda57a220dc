// For most spans the distance decides the channels: none fit, or all do. This gives the others all, and lists them.
// uses common/lists

var<storage, read> distances: array<i32>;
var<storage, read_write> undecidedSpans: array<i32>;
var<storage, read_write> channels: array<i32>;
var<storage, read_write> possibleChannels: array<i32>;
var<storage, read_write> openChannels: array<i32>;
var<storage, read_write> pinches: array<i32>;
var<storage, read_write> tightChannels: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  let fits = select(ALL_CHANNELS, 0, distances[span] < params.inradiusSquared);
  if (fits != 0 && distances[span] < params.circumradiusSquared) { undecidedSpans[atomicAdd(&counters[UNDECIDED_SPANS], 1)] = span; }
  for (var at = span * params.words; at < (span + 1) * params.words; at++) {
    channels[at] = fits;
    possibleChannels[at] = fits;
    openChannels[at] = fits;
    pinches[at] = 0;
    tightChannels[at] = 0;
  }
}
