// Writes the channels in which each span is a pinch point: the robot may fit in a part of the cell, and no whole cells
// nearby serve as well. Also writes the tight ones.
// fallback-cpu/kernels/refine/find-pinches.ts explains the test, with a figure.

var<storage, read> counters: array<i32>;
var<storage, read> undecidedSpans: array<i32>;
var<storage, read> connections: array<vec4i>;
var<storage, read> channels: array<i32>;
var<storage, read> possibleChannels: array<i32>;
var<storage, read> openChannels: array<i32>;
var<storage, read_write> pinches: array<i32>;
var<storage, read_write> tightChannels: array<i32>;

var<private> around: array<i32, PINCH_SIDE * PINCH_SIDE>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (invocation(id) >= counters[UNDECIDED_SPANS] * params.words) { return; }
  let span = undecidedSpans[invocation(id) / params.words];
  let at = span * params.words + invocation(id) % params.words;
  let open = openChannels[at] & ~channels[at];
  if (open == 0 || params.refinement == 1) { return; }

  let middles = line(span, SOUTH, NORTH);
  var near = 0;
  for (var row = 0; row < PINCH_SIDE; row++) {
    let spans = line(middles[row], WEST, EAST);
    for (var i = 0; i < PINCH_SIDE; i++) {
      around[PINCH_SIDE * row + i] = channels[spans[i] * params.words + at % params.words];
    }
  }
  for (var i = PINCH_SIDE + 1; i < 4 * PINCH_SIDE; i += PINCH_SIDE) { near |= around[i] | around[i + 1] | around[i + 2]; }
  let byOnePiece = hasOddPieces();
  pinches[at] = open & possibleChannels[at] & ~(widen(near) & byOnePiece);
  tightChannels[at] = open & ~select(byOnePiece, widen(near) & byOnePiece, params.lift > 0);
}

// Five spans in a line through `middle`.
fn line(middle: i32, back: i32, ahead: i32) -> array<i32, PINCH_SIDE> {
  let last = connections[middle][back];
  let next = connections[middle][ahead];
  return array(connections[last][back], last, middle, next, connections[next][ahead]);
}

// For every channel at once, the parity of the Euler characteristic of the 5 × 5 × 5 states around it: of the number
// of states, and of the pairs, squares and cubes that they form. It is odd for one piece, and even for none or two.
fn hasOddPieces() -> i32 {
  var inChannel = 0;
  var acrossChannels = 0;
  for (var row = 0; row < PINCH_SIDE; row++) {
    var west = 0;
    var westPair = 0;
    for (var i = PINCH_SIDE * row; i < PINCH_SIDE * (row + 1); i++) {
      let state = around[i];
      let pair = select(0, state & around[max(i - PINCH_SIDE, 0)], row > 0);
      // A state and its pair with the one to the west cancel, which leaves only the first of each run.
      inChannel ^= (state & ~west) ^ (pair & ~westPair);
      acrossChannels ^= (withNext(state) & ~withNext(west)) ^ (withNext(pair) & ~withNext(westPair));
      west = state;
      westPair = pair;
    }
  }
  // A channel's block has five channels, and the four gaps between them.
  let both = inChannel ^ acrossChannels;
  return (both << 2) ^ (both << 1) ^ both ^ lower(both, 1) ^ lower(inChannel, 2);
}

// The states whose next channel is a state too.
fn withNext(states: i32) -> i32 {
  return states & lower(states, 1);
}
