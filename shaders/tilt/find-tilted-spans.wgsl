// A plane is no steeper than all its parts, so this lists only the spans within reach of a steep one. A cell that
// is wholly blocked is under no footprint, and so does not count.
// uses common/lists footprint/walk

var<storage, read> surfaces: array<i32>;
var<storage, read> blocked: array<vec2i>;
var<storage, read_write> tilted: array<atomic<i32>>;
var<storage, read_write> tiltedSpans: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let start = invocation(id);
  if (start >= params.spanCount || isLeftOut(start)) { return; }
  let rise = vec2i(max(riseTo(start, EAST), riseTo(start, WEST)), max(riseTo(start, NORTH), riseTo(start, SOUTH)));
  let steepest = min(params.maxIncline, params.maxRoll) >> (SLOPE_SHIFT - CELL_SHIFT);
  if (dot(rise, rise) <= steepest * steepest) { return; }

  for (var step = 0; step < params.walkLength; step++) {
    let span = visit(step, start).span;
    if (span == NO_SPAN || atomicExchange(&tilted[span], 1) != 0) { continue; }
    tiltedSpans[atomicAdd(&counters[TILTED_SPANS], 1)] = span;
  }
}

fn riseTo(span: i32, direction: i32) -> i32 {
  let other = connections[4 * span + direction];
  let rise = abs((surfaces[other] & HEIGHT_BITS) - (surfaces[span] & HEIGHT_BITS));
  return select(min(rise, STEEPEST_SLOPE), 0, isLeftOut(other));
}

fn isLeftOut(span: i32) -> bool {
  return span == NO_SPAN || all(blocked[span] == vec2i(-1));
}
