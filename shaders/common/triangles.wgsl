// Shared by the kernels that read triangles.

var<storage, read> triangles: array<array<vec2i, TRIANGLE_WORDS / 2>>;

fn isTriangle(t: i32) -> bool {
  return t < i32(arrayLength(&triangles));
}

fn triangleAt(t: i32) -> Triangle {
  let origin = vec3i(params.originX, params.originY, params.originZ);
  let ab = triangles[t][1];
  let last = triangles[t][4];
  let a = vec3i(triangles[t][0], ab.x);
  let b = vec3i(ab.y, triangles[t][2]);
  let c = vec3i(triangles[t][3], last.x);
  return Triangle(array(a - origin, b - origin, c - origin), last.y);
}

// Steps row by row through a box of cells. With one flat loop in place of two nested ones, the invocations of a
// workgroup wait for the slowest of them only once.
fn nextCell(cell: vec2i, first: vec2i, last: vec2i) -> vec2i {
  return select(cell + vec2i(1, 0), vec2i(first.x, cell.y + 1), cell.x == last.x);
}
