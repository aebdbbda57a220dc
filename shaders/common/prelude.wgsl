// Comes before every kernel, after the constants of engine/layout.ts and the structs of engine/params.ts.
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

// The bit of a channel of the period, in the word that has it among its own.
fn bitOf(channel: i32) -> i32 {
  return bit(GUARD_CHANNELS + channel % WORD_CHANNELS);
}

// All its bits in any word, the guard bits and the repeats included.
fn bitsOf(channel: i32, word: i32) -> i32 {
  var bits = 0;
  let first = (channel + GUARD_CHANNELS + word * WORD_CHANNELS * (params.period - 1)) % params.period;
  for (var index = first; index < 32; index += params.period) { bits |= bit(index); }
  return bits;
}
