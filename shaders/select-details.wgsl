// Picks the doubtful channels at and next to a pinch, and gives each span that has any a place.
// uses lists

var<storage, read> links: array<vec4i>;
var<storage, read> channels: array<i32>;
var<storage, read> hopes: array<i32>;
var<storage, read> pinches: array<i32>;
var<storage, read_write> wanted: array<i32>;
var<storage, read_write> detailOf: array<i32>;
var<storage, read_write> refined: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  let middles = vec3i(span, links[span][NORTH], links[span][SOUTH]);
  var anyWanted = 0;
  for (var word = 0; word < params.words; word++) {
    let at = span * params.words + word;
    let doubtful = hopes[at] & ~channels[at] & widen(OWN_CHANNELS);
    var near = 0;
    for (var row = 0; doubtful != 0 && row < 3; row++) {
      let middle = middles[row];
      let line = vec3i(middle, links[middle][EAST], links[middle][WEST]) * params.words + word;
      near |= pinches[line.x] | pinches[line.y] | pinches[line.z];
    }
    wanted[at] = doubtful & widen(near);
    anyWanted |= wanted[at];
  }
  detailOf[span] = 0;
  if (anyWanted == 0) { return; }
  let place = atomicAdd(&status[DETAILS], 1);
  detailOf[span] = place + 1;
  if (place < params.detailCapacity) { refined[place] = span; }
}
