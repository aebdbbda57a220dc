// Lists the spans in which something is a step above something in the same cell or beside it.
// uses common/lists

var<storage, read> connections: array<vec4i>;
var<storage, read> subcellHeights: array<array<vec4i, SUBCELLS / 4>>;
var<storage, read_write> unevenSpans: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span == NO_SPAN || span >= params.spanCount) { return; }
  var highest = vec4i(NO_HEIGHT);
  for (var at = 0; at < SUBCELLS / 4; at++) { highest = max(highest, subcellHeights[span][at]); }
  let least = max(max(highest.x, highest.y), max(highest.z, highest.w)) - params.fineStep;

  var isUneven = hasLower(span, least);
  for (var side = 0; side < 4 && !isUneven; side++) { isUneven = hasLower(connections[span][side], least); }
  if (isUneven) { unevenSpans[atomicAdd(&counters[UNEVEN_SPANS], 1)] = span; }
}

fn hasLower(span: i32, least: i32) -> bool {
  for (var at = 0; at < SUBCELLS / 4; at++) {
    let four = subcellHeights[span][at];
    if (any((four < vec4i(least)) & (four != vec4i(NO_HEIGHT)))) { return true; }
  }
  return false;
}
