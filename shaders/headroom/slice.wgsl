// Finds the subcells of one cell that a triangle blocks. fallback-cpu/kernels/headroom/slice.ts explains the idea, with a
// figure. Here no array is indexed by a variable, so that everything stays in registers.

// What is left of an edge between the heights, seen from above.
struct ClippedEdge {
  start: vec2i,
  end: vec2i,
  exists: bool,
}

// For each row of subcells, in two halves, how far west and east the slice's outline goes.
struct Rows {
  west: array<vec4i, 2>,
  east: array<vec4i, 2>,
}
var<private> rows: Rows;

// The subcells, as low and high words, of the cell whose corner is at `cell`. A convex slice has one run a row.
fn subcellsUnderSlice(triangle: array<vec3i, 3>, cell: vec2i, bottom: i32, top: i32) -> vec2i {
  rows = Rows(array(vec4i(BEYOND_SLICE), vec4i(BEYOND_SLICE)), array(vec4i(-BEYOND_SLICE), vec4i(-BEYOND_SLICE)));
  let a = clipEdge(triangle[2], triangle[0], cell, bottom, top);
  let b = clipEdge(triangle[0], triangle[1], cell, bottom, top);
  let c = clipEdge(triangle[1], triangle[2], cell, bottom, top);
  addSide(a, b, c);
  addSide(b, c, a);
  addSide(c, a, b);
  return vec2i(runsOf(rows.west[0], rows.east[0]), runsOf(rows.west[1], rows.east[1]));
}

fn clipEdge(p: vec3i, q: vec3i, cell: vec2i, bottom: i32, top: i32) -> ClippedEdge {
  let edge = q - p;
  let end = clamp(q.z, bottom, top) - p.z;
  return ClippedEdge(
    p.xy - cell + interpolate(edge.xy, clamp(p.z, bottom, top) - p.z, edge.z),
    p.xy - cell + select(interpolate(edge.xy, end, edge.z), edge.xy, end == edge.z),
    max(p.z, q.z) >= bottom && min(p.z, q.z) <= top,
  );
}

// Adds a clipped edge, and the cut from its end to the start of the next one that exists.
fn addSide(own: ClippedEdge, next: ClippedEdge, last: ClippedEdge) {
  if (!own.exists) { return; }
  addEdge(own.start, own.end);
  let afterNext = select(own.start, last.start, last.exists);
  addEdge(own.end, select(afterNext, next.start, next.exists));
}

fn addEdge(one: vec2i, other: vec2i) {
  let p = select(one, other, other.y < one.y);
  let edge = select(other, one, other.y < one.y) - p;
  let slope = sign(edge.x) * quotient(abs(edge.x) << 16, max(edge.y, 1));
  addToRows(0, p, edge, slope);
  addToRows(1, p, edge, slope);
}

fn addToRows(half: i32, p: vec2i, edge: vec2i, slope: i32) {
  let starts = (4 * half + vec4i(0, 1, 2, 3)) * SUBCELL - p.y;
  let ends = starts + SUBCELL;
  let enter = (slope * max(starts, vec4i(0)) + 0x8000) >> vec4u(16);
  let leave = select((slope * ends + 0x8000) >> vec4u(16), vec4i(edge.x), ends > vec4i(edge.y));
  let isCrossed = (ends > vec4i(0)) & (starts <= vec4i(edge.y));
  rows.west[half] = min(rows.west[half], select(vec4i(BEYOND_SLICE), p.x + min(enter, leave), isCrossed));
  rows.east[half] = max(rows.east[half], select(vec4i(-BEYOND_SLICE), p.x + max(enter, leave), isCrossed));
}

// The subcells from `west` to `east` in each of four rows, a byte a row.
fn runsOf(west: vec4i, east: vec4i) -> i32 {
  let after = vec4i(0xff) << vec4u(clamp(west >> vec4u(SUBCELL_SHIFT), vec4i(0), vec4i(8)));
  let before = vec4i(0xff) >> vec4u(7 - clamp(east >> vec4u(SUBCELL_SHIFT), vec4i(-1), vec4i(7)));
  let runs = (after & before) << vec4u(0, 8, 16, 24);
  return runs.x | runs.y | runs.z | runs.w;
}

// `value · part / whole`, to the nearest integer. A bias keeps what is divided from being negative.
fn interpolate(value: vec2i, part: i32, whole: i32) -> vec2i {
  const BIAS = 2 * TRIANGLE_EXTENT;
  let divisor = max(abs(whole), 1);
  let scaled = 2 * value * abs(part) + (2 * BIAS + 1) * divisor;
  return vec2i(quotient(scaled.x, 2 * divisor), quotient(scaled.y, 2 * divisor)) - BIAS;
}

fn quotient(a: i32, b: i32) -> i32 {
  return i32(u32(a) / u32(b));
}
