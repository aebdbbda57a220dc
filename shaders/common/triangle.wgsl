// One triangle, of the scene or of a marking.

struct Triangle {
  // Relative to the window.
  corners: array<vec3i, 3>,
  gradient: i32,
}

// The height of a walkable triangle's plane over a point.
fn heightAt(triangle: Triangle, point: vec2i) -> i32 {
  let gradient = vec2i(triangle.gradient << 16, triangle.gradient) >> vec2u(16);
  let rise = dot(gradient, point - triangle.corners[0].xy);
  return triangle.corners[0].z + ((rise + (1 << (GRADIENT_SHIFT - 1))) >> GRADIENT_SHIFT);
}
