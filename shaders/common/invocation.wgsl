// Comes before every kernel.

// Where this slice of the kernel's work begins, in x. See engine/submissions.ts.
var<uniform> sliceStart: vec4i;

// The number of this invocation. Dispatches have two dimensions, since one cannot hold enough workgroups.
fn invocation(id: vec3u) -> i32 {
  return sliceStart.x + i32(id.y) * DISPATCH_ROW * WORKGROUP + i32(id.x);
}
