// Lists the spans that each triangle may touch, within a band of heights over them. The slow
// part then has one invocation for each pair, so a large triangle does not hold up the small ones.
// uses common/triangle common/triangles common/lists common/pairs common/band

var<storage, read> columnStarts: array<i32>;
var<storage, read> occupancy: array<u32>;
var<storage, read_write> pairs: array<vec2i>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let t = invocation(id);
  if (!isTriangle(t) || params.spanCount == 0) { return; }
  let triangle = triangleAt(t);
  let corners = triangle.corners;
  let low = min(corners[0], min(corners[1], corners[2]));
  let high = max(corners[0], max(corners[1], corners[2]));
  let first = max(low.xy >> vec2u(CELL_SHIFT), vec2i(0));
  let last = min(high.xy >> vec2u(CELL_SHIFT), vec2i(params.columnsX, params.columnsY) - 1);
  if (any(first > last)) { return; }

  // A column's first word tells which of its spans are too low or too high, without reading them.
  let below = levelsUnder((low.z - band.top) >> params.levelShift);
  let above = ~levelsUnder(((high.z + max(params.climb, -band.bottom)) >> params.levelShift) + 1);

  var cell = first - vec2i(1, 0);
  var span = 0;
  var end = 0;
  loop {
    if (span >= end) {
      cell = nextCell(cell, first, last);
      if (cell.y > last.y) { break; }
      let column = cell.y * params.columnsX + cell.x;
      let start = columnStarts[column];
      let levels = occupancy[column * params.columnWords];
      span = start + i32(countOneBits(levels & below));
      end = start + i32(countOneBits(levels & ~above));
      if (above == 0) { end = columnStarts[column + 1]; }
    }
    let heights = bandOver(select(NO_SPAN, span, span < end));
    if (span < end && low.z <= heights.y && high.z >= heights.x) {
      let at = atomicAdd(&counters[PAIRS], 1);
      let offset = cell - (corners[0].xy >> vec2u(CELL_SHIFT)) + PAIR_OFFSET_BIAS;
      if (at < params.pairCapacity) { pairs[at] = vec2i(t | (offset.x << PAIR_X_SHIFT) | (offset.y << PAIR_Y_SHIFT), span); }
    }
    span++;
  }
}

// A bit for each of a column's first 32 voxels that is below a level.
fn levelsUnder(level: i32) -> u32 {
  return select(u32(bit(max(level, 0))) - 1, 0xffffffff, level >= 32);
}
