// Shared by the kernels that write clearance records.

var<storage, read_write> clearances: array<atomic<i32>>;

// For something at a gap above a part if `way` is 1, or below it if that is -1.
fn addToRecord(span: i32, way: i32, subcells: vec2i, gap: i32) {
  if (all(subcells == vec2i(0)) || gap < 1 || gap > params.lift) { return; }
  let record = CLEARANCE_WORDS * span;
  for (var half = 0; half < 2; half++) { atomicOr(&clearances[record + select(UNDER, OVER, way > 0) + half], subcells[half]); }
  atomicMax(&clearances[record + select(UNDER_DEPTH, OVER_DEPTH, way > 0)], params.lift + 1 - gap);
}
