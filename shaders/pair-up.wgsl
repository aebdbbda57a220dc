// Lists the spans that each triangle may bear on. Slicing is the dear part, and each pair then has an invocation of its
// own, so a huge triangle holds up no tiny ones.
// uses triangles lists

var<storage, read> columnStarts: array<i32>;
var<storage, read> occupancy: array<u32>;
var<storage, read> surfaces: array<i32>;
var<storage, read> knees: array<i32>;
var<storage, read_write> pairs: array<vec2i>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let t = invocation(id);
  if (!isTriangle(t) || params.spanCount == 0) { return; }
  let corners = triangleAt(t).corners;
  let low = min(corners[0], min(corners[1], corners[2]));
  let high = max(corners[0], max(corners[1], corners[2]));
  let first = max(low.xy >> vec2u(CELL_SHIFT), vec2i(0));
  let last = min(high.xy >> vec2u(CELL_SHIFT), vec2i(params.columnsX, params.columnsY) - 1);
  if (any(first > last)) { return; }

  // A column's first word tells which of its spans are too low or too high, without reading them.
  let below = levelsUnder((low.z - params.headroom) >> params.levelShift);
  let above = ~levelsUnder(((high.z + params.climb) >> params.levelShift) + 1);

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
    let surface = surfaces[select(NO_SPAN, span, span < end)];
    let height = surface & HEIGHT_BITS;
    let isNear = span < end && low.z <= height + params.headroom && high.z >= height - params.climb;
    let isUnder = (surface & RIM) != 0 && low.z <= height + params.climb;
    let isOver = isNear && high.z >= knees[span];
    let count = i32(isNear && isUnder) + i32(isOver);
    if (count > 0) {
      let at = atomicAdd(&status[PAIRS], count);
      // The triangle and the cell's place from its first corner; then the span, and whether this is about its body.
      let offset = cell - (corners[0].xy >> vec2u(CELL_SHIFT)) + 16;
      let pair = vec2i(t | (offset.x << 20) | (offset.y << 26), 2 * span);
      if (at + count <= params.pairCapacity) {
        pairs[at] = pair + vec2i(0, i32(isOver));
        if (count == 2) { pairs[at + 1] = pair; }
      }
    }
    span++;
  }
}

fn levelsUnder(level: i32) -> u32 {
  return select(u32(bit(max(level, 0))) - 1, 0xffffffff, level >= 32);
}
