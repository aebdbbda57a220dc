// Marks the subcells that a prism of ground has, on each span within a step of it: in `covered`, or in `assumed`.
// uses prisms/prism

var<storage, read> columnStarts: array<i32>;
var<storage, read> surfaces: array<i32>;
var<storage, read_write> covered: array<atomic<i32>>;
var<storage, read_write> assumed: array<atomic<i32>>;
var<storage, read_write> realEdges: array<atomic<i32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let prism = invocation(id);
  let column = columnOf(prism);
  if (column == NO_COLUMN || !isGround(prism) || params.spanCount == 0) { return; }
  let height = prisms[prism][PRISM_TOP] - params.worldZ;
  let subcells = subcellsOf(prism);
  for (var span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
    if (abs((surfaces[span] & HEIGHT_BITS) - height) > params.climb) { continue; }
    atomicStore(&realEdges[span], 1);
    for (var half = 0; half < 2; half++) {
      if (prisms[prism][PRISM_ROLE] == MEASURED_GROUND) { atomicOr(&covered[2 * span + half], subcells[half]); }
      else { atomicOr(&assumed[2 * span + half], subcells[half]); }
    }
  }
}
