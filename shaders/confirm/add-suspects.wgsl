// For the confirmed result, what may be in the way is in the way.

var<storage, read> suspects: array<vec2i>;
var<storage, read> suspectClearances: array<i32>;
var<storage, read_write> blocked: array<vec2i>;
var<storage, read_write> clearances: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  blocked[span] |= suspects[span];
  for (var word = OVER; params.lift > 0 && word <= UNDER_DEPTH; word++) {
    let at = CLEARANCE_WORDS * span + word;
    let suspect = suspectClearances[at];
    if (suspect != 0) { clearances[at] = select(max(clearances[at], suspect), clearances[at] | suspect, word < OVER_DEPTH); }
  }
}
