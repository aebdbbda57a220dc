// Comes before every kernel.

// The number of this invocation. Dispatches have two dimensions, since one cannot hold enough workgroups.
fn invocation(id: vec3u) -> i32 {
  return i32(id.y) * DISPATCH_ROW * WORKGROUP + i32(id.x);
}
