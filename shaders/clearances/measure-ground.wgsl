// Fills in the ground of each clearance record. That is what the wheels stand on, and what lies under the base.
// uses common/subcells clearances/ground-at

var<uniform> band: Band;
var<storage, read> connections: array<vec4i>;
var<storage, read> surfaces: array<i32>;
var<storage, read> subcellHeights: array<i32>;
var<storage, read> baseBlocked: array<vec2i>;
var<storage, read_write> clearances: array<array<i32, CLEARANCE_WORDS>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span == NO_SPAN || span >= params.spanCount) { return; }
  let free = ~baseBlocked[span];
  var ground = vec4i(surfaces[span], riseThrough(span, EAST), riseThrough(span, NORTH), 0);
  var highest = NO_BUMP;
  for (var bits = free; any(bits != vec2i(0));) { highest = max(highest, bumpAt(ground, span, takeSubcell(&bits))); }
  ground.w = select(highest, 0, highest == NO_BUMP);
  clearances[span][IS_CUT] = i32(any(free != vec2i(-1)));
  for (var i = 0; i < 4; i++) { clearances[span][GROUND + i] = ground[i]; }
  if (band.isBase == 0) { return; }

  // Beside a kerb, the top is the bump, and the robot may still be over the rest. Ground among points has no subcell heights.
  var under = select(vec2i(0), free, highest == NO_BUMP && (ground.x & CENTRED) != 0);
  for (var bits = free; highest != NO_BUMP && any(bits != vec2i(0));) {
    let subcell = takeSubcell(&bits);
    if (bumpAt(ground, span, subcell) >= highest - params.maxStep) { under |= onlySubcell(subcell); }
  }
  clearances[span][UNDER] = under.x;
  clearances[span][UNDER + 1] = under.y;
  clearances[span][UNDER_DEPTH] = params.lift + ground.w - band.bottom;
}

// The gentler of the rises on the two sides of a cell, so that a tread stays level next to its riser.
fn riseThrough(span: i32, direction: i32) -> i32 {
  let own = surfaces[span];
  let next = surfaces[connections[span][direction]];
  let last = surfaces[connections[span][direction + 2]];
  let ahead = select(0, next - own, (own & next & CENTRED) != 0);
  let behind = select(0, own - last, (own & last & CENTRED) != 0);
  if ((next & last & CENTRED) == 0) { return ahead + behind; }
  return max(min(ahead, behind), 0) + min(max(ahead, behind), 0);
}

// How far a subcell stands above the plane of its cell.
fn bumpAt(ground: vec4i, span: i32, subcell: i32) -> i32 {
  let height = subcellHeights[SUBCELLS * span + subcell];
  let offset = vec2i(subcell & 7, subcell >> 3) * SUBCELL + SUBCELL / 2 - HALF_CELL;
  return select(height - 1 - groundAt(ground, offset), NO_BUMP, height == NO_HEIGHT);
}
