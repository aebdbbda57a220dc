// Shrinks the holes by a disc, or if IS_GROWING is 1, grows them again. fallback-cpu/kernels/holes/reshape-holes.ts explains
// why, with a figure. Growing a set is shrinking all that is not in it, with the disc turned round.

var<storage, read> connections: array<vec4i>;
var<storage, read> gaps: array<vec2i>;
var<storage, read> before: array<vec2i>;
var<storage, read_write> after: array<vec2i>;

const FLIP = vec2i(-IS_GROWING);

// The subcells of the 3 × 3 cells around a span, a row of 24 bits in each word.
var<private> rows: array<i32, 3 * SUBCELLS_ACROSS>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let span = invocation(id);
  if (span >= params.spanCount) { return; }
  var holes = gaps[span];
  if (span != NO_SPAN && any(holes != vec2i(0))) {
    gatherRows(0, diagonal(span, SOUTH, WEST), connections[span][SOUTH], diagonal(span, SOUTH, EAST));
    gatherRows(1, connections[span][WEST], span, connections[span][EAST]);
    gatherRows(2, diagonal(span, NORTH, WEST), connections[span][NORTH], diagonal(span, NORTH, EAST));
    holes &= whereDiscFits() ^ FLIP;
  }
  after[span] = holes;
}

fn gatherRows(band: i32, west: i32, middle: i32, east: i32) {
  for (var row = 0; row < SUBCELLS_ACROSS; row++) {
    rows[SUBCELLS_ACROSS * band + row] = rowOf(west, row) | (rowOf(middle, row) << 8) | (rowOf(east, row) << 16);
  }
}

fn rowOf(span: i32, row: i32) -> i32 {
  return ((before[span] ^ FLIP)[row >> 2] >> u32(8 * (row & 3))) & 0xff;
}

fn diagonal(span: i32, alongY: i32, alongX: i32) -> i32 {
  let found = connections[connections[span][alongY]][alongX];
  return select(found, connections[connections[span][alongX]][alongY], found == NO_SPAN);
}

// The middle cell's subcells at which the disc lies wholly in `rows`.
fn whereDiscFits() -> vec2i {
  let size = params.gapSubcells;
  // Where the disc's box begins, for the middle cell's first subcell.
  let first = SUBCELLS_ACROSS - ((size - IS_GROWING) >> 1);
  var south = vec4i(0xff);
  var north = south;
  for (var row = 0; row < size; row++) {
    let width = discWidth(row);
    let shift = vec4u(u32(first + ((size - width) >> 1)));
    var southRuns = fourRows(first + row) >> shift;
    var northRuns = fourRows(first + row + 4) >> shift;
    // Each pass doubles the length of the runs that a bit stands for.
    for (var run = 1; run < width; run = min(2 * run, width)) {
      let more = vec4u(u32(min(run, width - run)));
      southRuns &= southRuns >> more;
      northRuns &= northRuns >> more;
    }
    south &= southRuns;
    north &= northRuns;
  }
  return vec2i(bytesOf(south), bytesOf(north));
}

// How many subcells a row of the disc has.
fn discWidth(row: i32) -> i32 {
  let y = 2 * row + 1 - params.gapSubcells;
  var width = 0;
  for (var x = 1 - params.gapSubcells; x < params.gapSubcells; x += 2) { width += i32(x * x + y * y <= params.gapSquared); }
  return width;
}

fn fourRows(first: i32) -> vec4i {
  return vec4i(rows[first], rows[first + 1], rows[first + 2], rows[first + 3]);
}

fn bytesOf(four: vec4i) -> i32 {
  return four.x | (four.y << 8) | (four.z << 16) | (four.w << 24);
}
