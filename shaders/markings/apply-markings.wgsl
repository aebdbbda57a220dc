// Applies one marking to one row of the cells that it meets. What forbids the ground blocks its subcells, and what slows
// it lowers the speed of its cell.
// uses common/triangle common/subcells headroom/slice

var<storage, read> markings: array<array<i32, MARKING_WORDS>>;
var<storage, read> columnStarts: array<i32>;
var<storage, read> surfaces: array<i32>;
var<storage, read> subcellHeights: array<i32>;
var<storage, read_write> blocked: array<atomic<i32>>;
var<storage, read_write> speedLosses: array<atomic<i32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let m = invocation(id) / ROWS;
  if (m >= i32(arrayLength(&markings)) || params.spanCount == 0) { return; }
  let triangle = Triangle(array(cornerAt(m, 0), cornerAt(m, 3), cornerAt(m, 6)), markings[m][GRADIENT]);
  let corners = triangle.corners;
  let low = min(corners[0], min(corners[1], corners[2]));
  let high = max(corners[0], max(corners[1], corners[2]));
  let first = max(low.xy >> vec2u(CELL_SHIFT), vec2i(0));
  let last = min(high.xy >> vec2u(CELL_SHIFT), vec2i(params.columnsX, params.columnsY) - 1);
  let row = first.y + invocation(id) % ROWS;
  if (row > last.y) { return; }
  let below = markings[m][BELOW];
  let above = markings[m][ABOVE];
  let speed = markings[m][MARKING_SPEED];

  for (var x = first.x; x <= last.x; x++) {
    let cell = vec2i(x, row) * CELL;
    let column = row * params.columnsX + x;
    for (var span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
      let ground = surfaces[span] & HEIGHT_BITS;
      if (ground < low.z - below || ground > high.z + above) { continue; }
      var subcells = subcellsUnderSlice(corners, cell, ground - above, ground + below);
      if (markings[m][IS_SURFACE] == 1) { subcells = exposed(triangle, vec2i(low.z, high.z), cell, span, subcells); }
      if (all(subcells == vec2i(0))) { continue; }
      if (speed == 0) {
        atomicOr(&blocked[2 * span], subcells.x | -params.plain);
        atomicOr(&blocked[2 * span + 1], subcells.y | -params.plain);
      } else if (any((subcells & vec2i(INNER_ROWS_LOW, INNER_ROWS_HIGH)) != vec2i(0))) {
        atomicMax(&speedLosses[span], FULL_SPEED - speed);
      }
    }
  }
}

fn cornerAt(m: i32, at: i32) -> vec3i {
  let origin = vec3i(params.originX, params.originY, params.originZ);
  return vec3i(markings[m][at], markings[m][at + 1], markings[m][at + 2]) - origin;
}

// Of some subcells, those in which no other ground lies on top of the marking. A steep one counts by its top.
fn exposed(triangle: Triangle, heights: vec2i, cell: vec2i, span: i32, subcells: vec2i) -> vec2i {
  var found = vec2i(0);
  var left = subcells;
  while (any(left != vec2i(0))) {
    let subcell = takeSubcell(&left);
    let onPlane = heightAt(triangle, cell + vec2i(subcell & 7, subcell >> 3) * SUBCELL + SUBCELL / 2);
    let own = select(clamp(onPlane, heights.x, heights.y), heights.y, triangle.gradient == STEEP);
    // Heights are stored plus one, and rounded by one more.
    if (subcellHeights[SUBCELLS * span + subcell] <= own + params.subcellRise + 2) { found |= onlySubcell(subcell); }
  }
  return found;
}
