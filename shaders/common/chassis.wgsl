// A rigid body, set down on its wheels at one span and channel. fallback-cpu/kernels/common/chassis.ts has the idea.

var<uniform> band: Band;
var<storage, read> patchMasks: array<i32>;
var<storage, read> wheels: array<vec4i>;
// Each record is its subcells, its depths and its ground.
var<storage, read> clearances: array<array<vec4i, CLEARANCE_WORDS / 4>>;

const LEAN_SHIFT = SLOPE_SHIFT + SUBCELL_SHIFT;
const ANY_LEAN = 0x7fffffff;

struct Chassis {
  // The channel's first row of `wheels`, and the height of the robot's own span, from which all others count.
  rows: i32,
  level: i32,
  // The least height that each wheel may have, and the greatest; and the slopes of each plane through those.
  heights: array<vec4i, 2>,
  slopes: array<vec2i, PLANES>,
  // How far the plane rises from a cell's centre to a corner, and how much taller tilting makes the part.
  toCorner: i32,
  stretch: i32,
  // The steepest of `slopes`.
  steepest: i32,
  // A bit for each plane that leans the part otherwise than those before it.
  distinctPlanes: i32,
}
var<private> chassis: Chassis;
// The span of each contact, for each wheel.
var<private> contacts: array<vec4i, CONTACTS>;

// Fails if it tilts too much.
fn rest(start: i32, channel: i32) -> bool {
  chassis.rows = (FIRST_CONTACT + 3 * CONTACTS) * channel;
  chassis.level = groundOf(start).x & HEIGHT_BITS;
  for (var step = 0; step < params.walkLength; step++) {
    let span = vec4i(visit(step, start).span);
    for (var i = 0; i < CONTACTS; i++) { contacts[i] = select(contacts[i], span, rowAt(FIRST_CONTACT + 3 * i) == vec4i(step)); }
  }
  for (var wheel = 0; wheel < 4; wheel++) { setDown(wheel); }
  for (var plane = 0; plane < PLANES; plane++) {
    let own = min(abs(slopesOf(plane, WEIGHTS_PER_AHEAD)), vec2i(STEEPEST_SLOPE));
    // At the edge of a channel, a part of the slope along its middle lies across the heading.
    let roll = own.y + ((own.x * params.halfChannel) >> SLOPE_SHIFT);
    if (dot(own, own) > params.maxIncline * params.maxIncline || roll > params.maxRoll) { return false; }
    chassis.slopes[plane] = slopesOf(plane, WEIGHTS_PER_X);
    chassis.steepest = max(chassis.steepest, max(abs(chassis.slopes[plane].x), abs(chassis.slopes[plane].y)));
    chassis.toCorner = max(chassis.toCorner, halfRiseOf(chassis.slopes[plane]));
    chassis.stretch = max(chassis.stretch, ((dot(own, own) >> SLOPE_SHIFT) * band.top) >> (SLOPE_SHIFT + 1));
    var repeats = false;
    for (var earlier = 0; earlier < plane; earlier++) { repeats |= all(leansOn(earlier) == leansOn(plane)); }
    if (!repeats) { chassis.distinctPlanes |= bit(plane); }
  }
  return true;
}

// Where the contacts have a blocked subcell, those that are over a step from the first lie beyond a kerb, and do not count.
fn setDown(wheel: i32) {
  let inner = contactAt(0, wheel);
  var isCut = 0;
  for (var i = 0; i < CONTACTS; i++) { isCut |= clearances[contacts[i][wheel]][IS_CUT / 4][IS_CUT % 4]; }
  let tolerance = select(HEIGHT_BITS, params.maxStep, isCut == 1);
  var low = HEIGHT_BITS;
  var high = -HEIGHT_BITS;
  for (var i = 1; i < CONTACTS; i++) {
    let ground = groundOf(contacts[i][wheel]);
    let height = contactAt(i, wheel);
    if ((ground.x & CENTRED) == 0 || abs(height - inner) > tolerance) { continue; }
    let onBump = height + max(ground.w, 0);
    low = min(low, height);
    high = max(high, select(onBump, height, onBump - inner > tolerance));
  }
  chassis.heights[0][wheel] = select(low, inner, low > high);
  chassis.heights[1][wheel] = select(high, inner, low > high);
}

// The height of a contact's plane under the wheel.
fn contactAt(contact: i32, wheel: i32) -> i32 {
  let span = contacts[contact][wheel];
  let offset = vec2i(rowAt(FIRST_CONTACT + 3 * contact + 1)[wheel], rowAt(FIRST_CONTACT + 3 * contact + 2)[wheel]);
  return select(groundAt(groundOf(span), offset) - chassis.level, 0, span == NO_SPAN);
}

// The subcells in which the part meets something at a step, because it is higher or lower there than usual; and the furthest
// lean at which they count.
fn addedObstacles(step: i32, span: i32) -> vec3i {
  if (span == NO_SPAN) { return vec3i(0); }
  let cell = subcellsTo(step) / SUBCELLS_ACROSS;
  let weights = rowAt(PLANE_WEIGHTS) + cell.x * rowAt(WEIGHTS_PER_X) + cell.y * rowAt(WEIGHTS_PER_Y);
  let middle = dot(weights, chassis.heights[1] + chassis.heights[0]);
  let spread = dot(abs(weights), chassis.heights[1] - chassis.heights[0]);

  let record = clearances[span];
  let height = (groundOf(span).x & HEIGHT_BITS) - chassis.level;
  let overGround = ((chassis.slopes[0] + chassis.slopes[1]) >> vec2u(1)) - (groundOf(span).yz << vec2u(SLOPE_SHIFT - CELL_SHIFT));
  let rise = heightOf(middle + spread) - height + chassis.toCorner + chassis.stretch;
  let sink = height - heightOf(middle - spread) + select(chassis.toCorner, halfRiseOf(overGround), band.isBase == 1);
  // Nothing is known of what lies further.
  if (rise > params.lift || (band.isBase == 0 && sink > params.lift)) { return vec3i(-1, -1, ANY_LEAN); }
  let over = select(vec2i(0), record[0].xy, rise + record[1].x > params.lift);
  // The ground meets only the layers of the base that sink into it, and those lean less than its top.
  let depth = sink + record[1].y - params.lift;
  let sunkLean = ((1 << (LEAN_SHIFT - 1)) + chassis.steepest * (band.bottom + depth)) >> LEAN_SHIFT;
  let maxLean = select(ANY_LEAN, sunkLean + LEAN_PITCH - 1, band.isBase == 1 && all(over == vec2i(0)));
  return vec3i(over | select(vec2i(0), record[0].zw, depth > 0), maxLean);
}

fn countingAt(added: vec3i, lean: vec2i) -> vec2i {
  return select(vec2i(0), added.xy, all(abs(lean) <= added.zz));
}

// In subcells: how far a plane moves the part's bottom, and how much further its top.
fn leansOn(plane: i32) -> vec4i {
  let heights = vec2i(band.bottom * (1 - band.isBase), band.top);
  let leans = ((1 << (LEAN_SHIFT - 1)) - chassis.slopes[plane].xyxy * heights.xxyy) >> vec4u(LEAN_SHIFT);
  return vec4i(leans.xy, leans.zw - leans.xy);
}

fn piecesOf(leans: vec4i) -> i32 {
  return (max(abs(leans.z), abs(leans.w)) + LEAN_PITCH - 1) / LEAN_PITCH;
}

fn leanAt(leans: vec4i, piece: i32) -> vec2i {
  return leans.xy + leans.zw * piece / max(piecesOf(leans), 1);
}

// Where a step's cell begins in a table of subcell offsets, for a part that leans so far; or -1 if it cannot bear on a channel.
fn leaningCell(step: i32, lean: vec2i, channel: i32) -> i32 {
  if (any(abs(subcellsTo(step) - lean) > vec2i(SUBCELLS_ACROSS * params.reach))) { return -1; }
  let cell = walk[step][SUBCELL_OFFSET] - lean.y * params.patchMaskSide - lean.x;
  let south = bearsOn(cell, channel) || bearsOn(cell + SUBCELLS_ACROSS - 1, channel);
  let north = bearsOn(placeOf(cell, SUBCELLS - SUBCELLS_ACROSS), channel) || bearsOn(placeOf(cell, SUBCELLS - 1), channel);
  return select(-1, cell, south || north);
}

fn placeOf(cell: i32, subcell: i32) -> i32 {
  return cell + (subcell >> 3) * params.patchMaskSide + (subcell & 7);
}

// Whether an obstacle at a place rules out a channel anywhere in the robot's cell.
fn bearsOn(place: i32, channel: i32) -> bool {
  let table = (2 * (channel / WORD_CHANNELS) + 1) * params.patchMaskSide * params.patchMaskSide;
  return (patchMasks[table + place] & bitOf(channel)) != 0;
}

fn subcellsTo(step: i32) -> vec2i {
  let side = params.patchMaskSide;
  return vec2i(walk[step][SUBCELL_OFFSET] % side, walk[step][SUBCELL_OFFSET] / side) - (side >> 1);
}

// By a row of weights and by the next.
fn slopesOf(plane: i32, row: i32) -> vec2i {
  let areHigh = (vec4i(HIGH_WHEELS >> u32(4 * plane)) & vec4i(1, 2, 4, 8)) != vec4i(0);
  let heights = select(chassis.heights[0], chassis.heights[1], areHigh);
  return vec2i(dot(rowAt(row), heights), dot(rowAt(row + 1), heights)) >> vec2u(WHEEL_SUM_SHIFT);
}

fn rowAt(row: i32) -> vec4i {
  return wheels[chassis.rows + row];
}

fn groundOf(span: i32) -> vec4i {
  return clearances[span][GROUND / 4];
}

// What a plane rises from a cell's centre to a corner.
fn halfRiseOf(slopes: vec2i) -> i32 {
  return (abs(slopes.x) + abs(slopes.y)) >> (SLOPE_SHIFT - CELL_SHIFT + 1);
}

// From a weighted sum of the wheels' least and greatest heights.
fn heightOf(sum: i32) -> i32 {
  return (sum + (1 << WHEEL_WEIGHT_SHIFT)) >> (WHEEL_WEIGHT_SHIFT + 1);
}
