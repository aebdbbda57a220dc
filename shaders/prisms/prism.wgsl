// Shared by the kernels that have one invocation for each prism.

var<storage, read> prisms: array<array<i32, PRISM_WORDS>>;

// The prism's column in the window. It is NO_COLUMN too if there is no such prism.
fn columnOf(prism: i32) -> i32 {
  if (prism >= i32(arrayLength(&prisms))) { return NO_COLUMN; }
  let x = prisms[prism][PRISM_X] - params.worldX;
  let y = prisms[prism][PRISM_Y] - params.worldY;
  return select(NO_COLUMN, y * params.columnsX + x, u32(x) < u32(params.columnsX) && u32(y) < u32(params.columnsY));
}

fn isGround(prism: i32) -> bool {
  return prisms[prism][PRISM_ROLE] <= ASSUMED_GROUND;
}

fn subcellsOf(prism: i32) -> vec2i {
  return vec2i(prisms[prism][PRISM_SUBCELLS], prisms[prism][PRISM_SUBCELLS + 1]);
}
