// Counts each column's occupied voxels into the count tree.
// uses spans/count-tree

var<storage, read> occupancy: array<i32>;
var<storage, read_write> countTree: array<atomic<i32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let column = invocation(id);
  if (column >= columnCount()) { return; }
  var count = 0;
  for (var word = 0; word < params.columnWords; word++) { count += countOneBits(occupancy[column * params.columnWords + word]); }
  for (var tier = 0; count > 0 && tier < COUNT_TREE_TIERS; tier++) { atomicAdd(&countTree[countIndex(tier, column)], count); }
}
