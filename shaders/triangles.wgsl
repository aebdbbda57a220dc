// Shared by the kernels that run once for each triangle.

var<storage, read> triangles: array<i32>;

fn isTriangle(t: i32) -> bool {
  return t < i32(arrayLength(&triangles));
}

// Relative to the window.
fn cornerAt(at: i32) -> vec3i {
  return vec3i(triangles[at] - params.originX, triangles[at + 1] - params.originY, triangles[at + 2] - params.originZ);
}

fn cornersAt(t: i32) -> array<vec3i, 3> {
  return array(cornerAt(t), cornerAt(t + 3), cornerAt(t + 6));
}
