// Shared by the kernels that repair the voxelized ground. Each reads `before` and writes its own column of
// `after`. It writes only voxels that are empty in `before`, which no other invocation reads.

var<storage, read_write> voxels: array<i32>;
var<storage, read> before: array<i32>;
var<storage, read_write> after: array<i32>;

// Columns near the window's sides stay empty, so that their neighbours always exist.
fn isInterior(column: i32) -> bool {
  let margin = max(params.bridgeCells, params.overhangCells);
  let at = vec2i(column % params.columnsX, column / params.columnsX);
  return all(at >= vec2i(margin)) && all(at < vec2i(params.columnsX, params.columnsY) - margin);
}

// Carries a column over from `before`, and returns whether anything may be added to it.
fn carryOver(column: i32) -> bool {
  if (column >= columnCount()) { return false; }
  for (var at = column * params.columnWords; at < (column + 1) * params.columnWords; at++) { after[at] = before[at]; }
  return isInterior(column);
}

// The surface at the lowest set bit of one of a column's occupancy words.
fn lowestSurface(column: i32, word: i32, bits: i32) -> i32 {
  return voxels[(32 * word + firstTrailingBit(bits)) * columnCount() + column];
}

// Of a column's surfaces within a step of `height`, the one with the greatest word; or NO_SURFACE.
fn surfaceNear(isAfter: bool, column: i32, height: i32) -> i32 {
  let top = min((height + params.climb) >> params.levelShift, 32 * params.columnWords - 1);
  var best = NO_SURFACE;
  for (var level = max(height - params.climb, 0) >> params.levelShift; level <= top; level++) {
    let word = column * params.columnWords + (level >> 5);
    var bits = before[word];
    if (isAfter) { bits = after[word]; }
    if ((bits & bit(level)) == 0) { continue; }
    let surface = voxels[level * columnCount() + column];
    if (surface > best && abs((surface & HEIGHT_BITS) - height) <= params.climb) { best = surface; }
  }
  return best;
}

// Adds a surface, unless its voxel is taken or the column has ground within a step of it.
fn addSurface(column: i32, surface: i32) {
  let height = surface & HEIGHT_BITS;
  let level = height >> params.levelShift;
  let word = column * params.columnWords + (level >> 5);
  if ((after[word] & bit(level)) != 0 || surfaceNear(true, column, height) != NO_SURFACE) { return; }
  after[word] |= bit(level);
  voxels[level * columnCount() + column] = surface;
}

// Steps through the words of several columns in one flat loop. x counts the columns, and y the words of each.
fn nextWord(at: vec2i) -> vec2i {
  return select(at + vec2i(0, 1), vec2i(at.x + 1, 0), at.y + 1 == params.columnWords);
}
