// Blocks the top edge of each step that is too high. fallback-cpu/kernels/edges/find-steps.ts has the rule, with a figure.
// uses edges/span-at

var<storage, read> counters: array<i32>;
var<storage, read> unevenSpans: array<i32>;
var<storage, read> covered: array<i32>;
var<storage, read> subcellHeights: array<i32>;
var<storage, read_write> blocked: array<atomic<i32>>;

// One invocation for each subcell of each uneven span.
@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (invocation(id) >= counters[UNEVEN_SPANS] * SUBCELLS) { return; }
  let span = unevenSpans[invocation(id) / SUBCELLS];
  let subcell = invocation(id) % SUBCELLS;
  let top = subcellHeights[SUBCELLS * span + subcell];
  if (top != NO_HEIGHT && isEdge(span, vec2i(subcell & 7, subcell >> 3), top)) {
    atomicOr(&blocked[2 * span + (subcell >> 5)], bit(subcell));
  }
}

fn isEdge(span: i32, subcell: vec2i, top: i32) -> bool {
  for (var direction = 0; direction < 4; direction++) {
    let heading = vec2i(i32(direction == EAST) - i32(direction == WEST), i32(direction == NORTH) - i32(direction == SOUTH));
    for (var apart = 1; apart <= STEP_REACH; apart++) {
      let other = subcell + apart * heading;
      let height = heightAt(span, other);
      if (height >= top) { break; }
      let isStep = height != NO_HEIGHT && top - height > params.fineStep + apart * params.subcellRise;
      if (isStep && !isInGroove(span, other, top - params.fineStep)) { return true; }
    }
  }
  return false;
}

// Whether the ground reaches `rim` again on both sides of a subcell, along an axis or a diagonal, within the robot's gap.
fn isInGroove(span: i32, subcell: vec2i, rim: i32) -> bool {
  let widest = min((params.gapSubcells - 1) * params.gapRounds, STEP_REACH);
  for (var axis = 0; axis < 4; axis++) {
    let across = vec2i(i32(axis != 1), select(i32(axis != 0), -1, axis == 3));
    let most = select((3 * widest) >> 2, widest, axis < 2);
    var width = 1;
    for (var side = -1; side <= 1; side += 2) {
      for (var i = side; width <= most && heightAt(span, subcell + i * across) < rim; i += side) { width++; }
    }
    if (width <= most) { return true; }
  }
  return false;
}

// The height of the ground at so many subcells from the first one of a span.
fn heightAt(start: i32, at: vec2i) -> i32 {
  let span = spanAt(start, at >> vec2u(3));
  let subcell = SUBCELLS_ACROSS * (at.y & 7) + (at.x & 7);
  let isCovered = (covered[2 * span + (subcell >> 5)] & bit(subcell)) != 0;
  return select(NO_HEIGHT, subcellHeights[SUBCELLS * span + subcell], isCovered);
}
