// Marks the subcells of each span in which a prism meets a part: in `blocked`, or if it is in doubt, in `suspects`.
// uses common/band prisms/prism

var<storage, read> columnStarts: array<i32>;
var<storage, read> covered: array<vec2i>;
var<storage, read_write> blocked: array<atomic<i32>>;
var<storage, read_write> suspects: array<atomic<i32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let prism = invocation(id);
  let column = columnOf(prism);
  if (column == NO_COLUMN || isGround(prism) || params.spanCount == 0) { return; }
  let role = prisms[prism][PRISM_ROLE];
  for (var span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
    var ends = params.worldZ + bandOver(span);
    // Ground among points has no bumps, so a stone that is too high for a belly counts here.
    if (params.lift > 0 && role != UNSEEN_AIR) { ends.x = min(ends.x, ends.y - band.top + band.bottom); }
    if (prisms[prism][PRISM_BOTTOM] > ends.y || prisms[prism][PRISM_TOP] < ends.x) { continue; }
    var subcells = subcellsOf(prism);
    if (role == UNSEEN_AIR) { subcells &= ~covered[span]; }
    if (params.plain == 1 && any(subcells != vec2i(0))) { subcells = vec2i(-1); }
    for (var half = 0; half < 2; half++) {
      if (role == OBSTACLE) { atomicOr(&blocked[2 * span + half], subcells[half]); }
      else { atomicOr(&suspects[2 * span + half], subcells[half]); }
    }
  }
}
