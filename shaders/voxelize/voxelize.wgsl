// Leaves a surface in every cell that a walkable triangle overlaps, at its height over the cell's centre.
// uses common/triangle common/triangles

var<storage, read_write> voxels: array<atomic<i32>>;
var<storage, read_write> occupancy: array<atomic<i32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (!isTriangle(invocation(id))) { return; }
  let triangle = triangleAt(invocation(id));
  if (triangle.gradient == STEEP) { return; }
  let a = triangle.corners[0];
  let b = triangle.corners[1];
  let c = triangle.corners[2];
  let low = min(a, min(b, c));
  let high = max(a, max(b, c));
  let first = max(low.xy >> vec2u(CELL_SHIFT), vec2i(0));
  let last = min((high.xy - 1) >> vec2u(CELL_SHIFT), vec2i(params.columnsX, params.columnsY) - 1);

  // The three edges side by side, and how much each one's function grows from a cell's centre to its best corner.
  let fromX = vec3i(a.x, b.x, c.x);
  let fromY = vec3i(a.y, b.y, c.y);
  let alongX = fromX.yzx - fromX;
  let alongY = fromY.yzx - fromY;
  let slack = HALF_CELL * (abs(alongX) + abs(alongY));

  if (any(first > last)) { return; }
  for (var cell = first; cell.y <= last.y; cell = nextCell(cell, first, last)) {
    let centre = cell * CELL + HALF_CELL;
    let inside = alongX * (centre.y - fromY) - alongY * (centre.x - fromX);
    if (any(inside + slack <= vec3i(0))) { continue; }

    let height = clamp(heightAt(triangle, centre), low.z, high.z);
    let level = height >> params.levelShift;
    if (level < 0 || level >= 32 * params.columnWords) { continue; }

    // One unit of slack keeps a centre from falling into the hairline between two rounded triangles.
    let centred = all(inside + (slack >> vec3u(6)) >= vec3i(0));
    let column = cell.y * params.columnsX + cell.x;
    atomicMax(&voxels[level * columnCount() + column], select(height, height | CENTRED, centred));
    atomicOr(&occupancy[column * params.columnWords + (level >> 5)], bit(level));
  }
}
