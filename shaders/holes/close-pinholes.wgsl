// Takes a scan's pinholes out of the shrunk holes, so that they do not grow again. A pinhole is small, lies alone, and has
// no sign of being real.
// uses common/lists common/subcells edges/span-at

var<storage, read> realEdges: array<i32>;
var<storage, read> before: array<vec2i>;
var<storage, read_write> after: array<vec2i>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  let isClosed = any(before[span] != vec2i(0)) && isPinhole(span);
  after[span] = select(before[span], vec2i(0), isClosed);
  if (isClosed) { atomicStore(&counters[HAS_PINHOLES], 1); }
}

// Whether all that is left of the holes nearby is at most PINHOLE_CELLS long, and a cell in area.
fn isPinhole(middle: i32) -> bool {
  const SIDE = 2 * PINHOLE_CELLS + 1;
  var area = 0;
  var low = vec2i(SUBCELLS_ACROSS);
  var high = vec2i(0);
  for (var i = 0; i < SIDE * SIDE; i++) {
    let cell = vec2i(i % SIDE, i / SIDE) - PINHOLE_CELLS;
    let span = spanAt(middle, cell);
    let isBeside = all(abs(cell) <= vec2i(1));
    if (isBeside && (span == NO_SPAN || realEdges[span] != 0)) { return false; }
    var holes = select(before[span], vec2i(0), span == NO_SPAN);
    area += countOneBits(holes.x) + countOneBits(holes.y);
    if (area > SUBCELLS) { return false; }
    while (any(holes != vec2i(0))) {
      let subcell = takeSubcell(&holes);
      let at = SUBCELLS_ACROSS * cell + vec2i(subcell & 7, subcell >> 3);
      low = min(low, at);
      high = max(high, at);
    }
  }
  const LONGEST = PINHOLE_CELLS * SUBCELLS_ACROSS;
  return dot(high - low, high - low) < LONGEST * LONGEST;
}
