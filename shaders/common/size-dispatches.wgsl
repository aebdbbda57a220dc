// Turns the counts so far into the sizes of the dispatches that run over them, so that the host need not ask.

var<storage, read_write> counters: array<i32>;
var<storage, read_write> dispatches: array<vec4i>;

@compute @workgroup_size(1)
fn main() {
  counters[MOST_PAIRS] = max(counters[MOST_PAIRS], counters[PAIRS]);
  let refinedCount = min(counters[REFINED_SPANS], params.refinedCapacity);
  dispatches[SPANS] = sizeFor(counters[SPANS]);
  // A list that has overflowed is skipped, and the host runs the batch again with more room.
  dispatches[PAIRS] = sizeFor(select(0, counters[PAIRS], counters[PAIRS] <= params.pairCapacity));
  dispatches[UNDECIDED_SPANS] = sizeFor(counters[UNDECIDED_SPANS] * params.words);
  dispatches[UNDECIDED_STATES] = sizeFor(counters[UNDECIDED_SPANS] * params.period);
  dispatches[UNEVEN_SPANS] = sizeFor(counters[UNEVEN_SPANS] * SUBCELLS);
  dispatches[TILTED_SPANS] = sizeFor(counters[TILTED_SPANS] * params.words * TILT_GROUPS);
  // One invocation tests four patches.
  dispatches[REFINED_SPANS] = sizeFor(refinedCount * params.words * params.refinement * params.refinement / 4);
  dispatches[SPLITS] = sizeFor(min(counters[SPLITS], params.splitCapacity) * params.refinement * params.refinement / 4);
}

fn sizeFor(invocations: i32) -> vec4i {
  let groups = (invocations + WORKGROUP - 1) / WORKGROUP;
  return vec4i(min(groups, DISPATCH_ROW), (groups + DISPATCH_ROW - 1) / DISPATCH_ROW, 1, 0);
}
