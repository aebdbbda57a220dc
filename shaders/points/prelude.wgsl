// Comes before every point kernel, after the constants of engine/point-layout.ts. The host numbers the bindings.
// A point, a cluster and a sample are each a `vec4i`, and a ground is a `vec2i`.

// In the order of `POINT_PARAMS` in engine/point-contract.ts, which says what they mean.
struct PointParams {
  columnsX: i32,
  columnsY: i32,
  climb: i32,
  headroom: i32,
  maxRise: i32,
  maxRiseOfStairs: i32,
  maxSpan: i32,
  knee: i32,
  dropsStrays: i32,
}

var<uniform> params: PointParams;
var<storage, read> pointStarts: array<i32>;
var<storage, read_write> counters: array<atomic<i32>>;

const NONE = -1;

fn columnCount() -> i32 {
  return params.columnsX * params.columnsY;
}

fn pointCount() -> i32 {
  return pointStarts[columnCount()];
}

fn columnOf(point: vec4i) -> i32 {
  return (point.y >> COLUMN_SHIFT) * params.columnsX + (point.x >> COLUMN_SHIFT);
}

fn columnAt(column: i32, dx: i32, dy: i32) -> i32 {
  return column + dy * params.columnsX + dx;
}

// Whether a column lies at least `margin` columns inside the window.
fn isInside(column: i32, margin: i32) -> bool {
  let at = vec2i(column % params.columnsX, column / params.columnsX);
  return all(at >= vec2i(margin)) && all(at < vec2i(params.columnsX, params.columnsY) - margin);
}

fn has(word: i32, flag: i32) -> bool {
  return (word & flag) != 0;
}

fn bit(index: i32) -> i32 {
  return 1i << u32(index);
}

// The greatest integer whose square is at most `value`. It is found bit by bit, since drivers round `sqrt` differently.
fn squareRoot(value: i32) -> i32 {
  var root = 0u;
  for (var digit = 1u << (firstLeadingBit(u32(value) | 1) >> 1); digit != 0; digit >>= 1) {
    let trial = root | digit;
    if (trial * trial <= u32(value)) { root = trial; }
  }
  return i32(root);
}

// llvmpipe allows an invocation 65,535 turns of all its loops together, and from then on silently ends each loop after
// one turn. Dozens of storeys can take more, so every kernel ends with this loop, which shows whether that happened.
fn reportCutLoops() {
  var left = columnCount();
  while (left > 1) { left >>= 4; }
  if (left > 1) { atomicStore(&counters[LOOPS_CUT], 1); }
}
