// The squared distance from each span to the nearest flawed one, from the rows to its north and south.
// That settles most spans' channels. The doubtful ones are listed.
// uses lists

var<storage, read> links: array<vec4i>;
var<storage, read> inRows: array<i32>;
var<storage, read_write> distances: array<i32>;
var<storage, read_write> doubts: array<i32>;
var<storage, read_write> channels: array<i32>;
var<storage, read_write> hopes: array<i32>;
var<storage, read_write> pinches: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  var best = inRows[span] * inRows[span];
  var north = span;
  var south = span;
  for (var rows = 1; rows * rows < best; rows++) {
    north = links[north][NORTH];
    south = links[south][SOUTH];
    let along = min(inRows[north], inRows[south]);
    best = min(best, rows * rows + along * along);
  }
  distances[span] = best;

  let isHopeless = best < params.inradiusSquared;
  if (!isHopeless && best < params.circumradiusSquared) { doubts[atomicAdd(&status[DOUBTS], 1)] = span; }
  for (var at = span * params.words; at < (span + 1) * params.words; at++) {
    channels[at] = select(ALL_CHANNELS, 0, isHopeless);
    hopes[at] = select(ALL_CHANNELS, 0, isHopeless);
    pinches[at] = 0;
  }
}
