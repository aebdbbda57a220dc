// Judges a part of a rigid body, for each undecided span and each channel of the period. Its CPU twin has the verdicts.
// uses common/subcells footprint/walk footprint/obstacles clearances/ground-at common/chassis

var<storage, read> undecidedSpans: array<i32>;
var<storage, read_write> verdicts: array<atomic<i32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (invocation(id) >= params.undecidedCount * params.period) { return; }
  let start = undecidedSpans[invocation(id) / params.period];
  let channel = invocation(id) % params.period;
  if ((atomicLoad(&verdicts[2 * (start * params.words + channel / WORD_CHANNELS) + CLOSED]) & bitOf(channel)) != 0) { return; }
  let rests = rest(start, channel);
  if (rests && !mayTouch(start, channel)) { return; }
  for (var word = 0; word < params.words; word++) {
    atomicOr(&verdicts[2 * (start * params.words + word) + select(CLOSED, MAY_TOUCH, rests)], bitsOf(channel, word));
  }
}

// Upright, the part has been tested against all but the added obstacles.
fn mayTouch(start: i32, channel: i32) -> bool {
  for (var step = 0; step < params.walkLength; step++) {
    let here = visit(step, start);
    let added = addedObstacles(step, here.span);
    let fixed = obstaclesOf(here);
    for (var planes = chassis.distinctPlanes; planes != 0 && any((added.xy | fixed) != vec2i(0)); planes &= planes - 1) {
      let leans = leansOn(firstTrailingBit(planes));
      for (var piece = 0; piece <= piecesOf(leans); piece++) {
        let lean = leanAt(leans, piece);
        let cell = leaningCell(step, lean, channel);
        var subcells = countingAt(added, lean) | select(fixed, vec2i(0), all(lean == vec2i(0)));
        while (cell >= 0 && any(subcells != vec2i(0))) {
          if (bearsOn(placeOf(cell, takeSubcell(&subcells)), channel)) { return true; }
        }
      }
    }
  }
  return false;
}
