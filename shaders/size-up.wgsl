// Turns the counts so far into the sizes of the dispatches that run over them, so that the host need not ask.

var<storage, read_write> status: array<i32>;
var<storage, read_write> dispatches: array<vec4i>;

@compute @workgroup_size(1)
fn main() {
  status[MOST_PAIRS] = max(status[MOST_PAIRS], status[PAIRS]);
  let details = min(status[DETAILS], params.detailCapacity);
  dispatches[SPANS] = sizeFor(status[SPANS]);
  dispatches[PAIRS] = sizeFor(select(0, status[PAIRS], status[PAIRS] <= params.pairCapacity));
  dispatches[DOUBTS] = sizeFor(status[DOUBTS] * params.words);
  dispatches[DETAILS] = sizeFor(details * params.words * params.refinement * params.refinement / 4);
}

fn sizeFor(invocations: i32) -> vec4i {
  let groups = (invocations + WORKGROUP - 1) / WORKGROUP;
  return vec4i(min(groups, DISPATCH_ROW), (groups + DISPATCH_ROW - 1) / DISPATCH_ROW, 1, 0);
}
