// The squared distance from each span to the nearest boundary span, from the rows to its north and south.
// For most spans that decides the channels: none fit, or all do. The other spans are listed for the footprint stage.
// uses common/lists

var<storage, read> connections: array<vec4i>;
var<storage, read> rowDistances: array<i32>;
var<storage, read_write> distances: array<i32>;
var<storage, read_write> undecidedSpans: array<i32>;
var<storage, read_write> channels: array<i32>;
var<storage, read_write> possibleChannels: array<i32>;
var<storage, read_write> pinches: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  var best = rowDistances[span] * rowDistances[span];
  var north = span;
  var south = span;
  for (var rows = 1; rows * rows < best; rows++) {
    north = connections[north][NORTH];
    south = connections[south][SOUTH];
    let along = min(rowDistances[north], rowDistances[south]);
    best = min(best, rows * rows + along * along);
  }
  distances[span] = best;

  let isTooTight = best < params.inradiusSquared;
  if (!isTooTight && best < params.circumradiusSquared) { undecidedSpans[atomicAdd(&counters[UNDECIDED_SPANS], 1)] = span; }
  for (var at = span * params.words; at < (span + 1) * params.words; at++) {
    channels[at] = select(ALL_CHANNELS, 0, isTooTight);
    possibleChannels[at] = select(ALL_CHANNELS, 0, isTooTight);
    pinches[at] = 0;
  }
}
