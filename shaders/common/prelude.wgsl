// Comes before every kernel, after the constants of engine/layout.ts. The host numbers the bindings.

// `PARAMS` of engine/contract.ts, then the room that the buffers have.
struct Params {
  originX: i32,
  originY: i32,
  originZ: i32,
  worldX: i32,
  worldY: i32,
  worldZ: i32,
  columnsX: i32,
  columnsY: i32,
  columnWords: i32,
  climb: i32,
  headroom: i32,
  levelShift: u32,
  bridgeCells: i32,
  extensionCells: i32,
  plain: i32,
  refinement: i32,
  fineStep: i32,
  keepsHeights: i32,
  subcellRise: i32,
  gapSubcells: i32,
  gapSquared: i32,
  gapRounds: i32,
  maxIncline: i32,
  maxRoll: i32,
  halfChannel: i32,
  words: i32,
  reach: i32,
  inradiusSquared: i32,
  circumradiusSquared: i32,
  walkLength: i32,
  // Copied from `counters` once the spans are counted. Zero if they do not fit, which idles the later kernels.
  spanCount: i32,
  // Copied likewise, since `check-patches` has no binding to spare.
  refinedCount: i32,
  spanCapacity: i32,
  refinedCapacity: i32,
  pairCapacity: i32,
}

var<uniform> params: Params;

fn columnCount() -> i32 {
  return params.columnsX * params.columnsY;
}

fn bit(index: i32) -> i32 {
  return i32(1u << u32(index & 31));
}

// Moves channels down by `count`, filling with zeros.
fn lower(channels: i32, count: u32) -> i32 {
  return i32(u32(channels) >> count);
}

// Adds the channels on either side of each one.
fn widen(channels: i32) -> i32 {
  return channels | (channels << 1) | lower(channels, 1);
}
