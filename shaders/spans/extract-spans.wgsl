// Packs the occupied voxels into a list.
// uses spans/count-tree

var<storage, read> voxels: array<i32>;
var<storage, read> occupancy: array<i32>;
var<storage, read> countTree: array<i32>;
var<storage, read_write> columnStarts: array<i32>;
var<storage, read_write> surfaces: array<i32>;
var<storage, read_write> counters: array<i32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let column = invocation(id);
  if (column > columnCount()) { return; }
  var span = 1;
  for (var tier = 0; tier < COUNT_TREE_TIERS; tier++) {
    let shift = u32(5 * tier);
    for (var earlier = (column >> shift) & ~31; earlier < (column >> shift); earlier++) {
      span += countTree[countIndex(tier, earlier << shift)];
    }
  }
  columnStarts[column] = span;

  if (column == columnCount()) {
    surfaces[NO_SPAN] = 0;
    counters[SPANS_FOUND] = span;
    counters[SPANS] = select(0, span, span <= params.spanCapacity);
    return;
  }
  for (var word = 0; word < params.columnWords; word++) {
    for (var bits = occupancy[column * params.columnWords + word]; bits != 0 && span < params.spanCapacity; bits &= bits - 1) {
      surfaces[span] = voxels[(32 * word + firstTrailingBit(bits)) * columnCount() + column];
      span++;
    }
  }
}
