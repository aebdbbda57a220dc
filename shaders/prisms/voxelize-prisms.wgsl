// Leaves a centred surface at the top of each prism of ground.
// uses prisms/prism

var<storage, read_write> voxels: array<atomic<i32>>;
var<storage, read_write> occupancy: array<atomic<i32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let prism = invocation(id);
  let column = columnOf(prism);
  if (column == NO_COLUMN || !isGround(prism)) { return; }
  let height = prisms[prism][PRISM_TOP] - params.worldZ;
  let level = height >> params.levelShift;
  if (level < 0 || level >= 32 * params.columnWords) { return; }
  atomicMax(&voxels[level * columnCount() + column], height | CENTRED);
  atomicOr(&occupancy[column * params.columnWords + (level >> 5)], bit(level));
}
