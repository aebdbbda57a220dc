// Shared by the kernels that test the footprint's masks against the obstacles along its walk.

var<storage, read> blocked: array<vec2i>;

// The obstacle subcells at a step of the walk.
fn obstaclesOf(here: Visit) -> vec2i {
  return blocked[here.span] | select(entryEdge(here.barredFrom), vec2i(0), here.barredFrom == NO_DIRECTION);
}

// The subcells along the edge by which a cell is entered in a direction.
fn entryEdge(direction: i32) -> vec2i {
  let column = vec2i(0x01010101i << select(0u, 7u, direction == WEST));
  let row = select(vec2i(0xff, 0), vec2i(0, -0x1000000), direction == SOUTH);
  return select(row, column, direction == EAST || direction == WEST);
}

fn firstMask(word: i32, step: i32) -> i32 {
  return STEP_MASKS * (word * params.walkLength + step);
}
