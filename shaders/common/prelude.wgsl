// Comes before every kernel, after the constants of engine/layout.ts and the `Params` of engine/params.ts.
// The host numbers the bindings.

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
