// Lays the footprint's cells over the ground around a span, following links so that it stays on one storey.

var<storage, read> links: array<i32>;
var<storage, read> blocked: array<vec2i>;
var<storage, read> walk: array<vec4i>;
var<storage, read> masks: array<vec2i>;

// The spans of the last few steps. No step looks further back than WALK_MEMORY, a power of two.
var<private> visited: array<i32, WALK_MEMORY>;

// The obstacle subcells at a step. Call it for each step in turn.
fn obstaclesAt(step: i32, start: i32) -> vec2i {
  let ways = select(walk[step].xy, vec2i(0), step == 0);
  let before = vec2i(visitedAt(ways[FROM_A]), visitedAt(ways[FROM_B]));
  let byA = links[4 * before[FROM_A] + (ways[FROM_A] & 3)];
  let byB = links[4 * before[FROM_B] + (ways[FROM_B] & 3)];
  let span = select(select(byA, byB, byA == NO_SPAN), start, step == 0);
  var obstacles = blocked[span];
  // The way that does not lead here crosses a drop or a wall of ground, which is an obstacle along that edge.
  let other = select(vec2i(ways[FROM_A], before[FROM_A]), vec2i(ways[FROM_B], before[FROM_B]), span == byA);
  if (step > 0 && byA != byB && other.y != NO_SPAN) { obstacles |= entryEdge(other.x & 3); }
  visited[step & (WALK_MEMORY - 1)] = span;
  return obstacles;
}

// The subcells along the edge by which a cell is entered in a direction.
fn entryEdge(direction: i32) -> vec2i {
  let column = vec2i(0x01010101i << select(0u, 7u, direction == WEST));
  let row = select(vec2i(0xff, 0), vec2i(0, -0x1000000), direction == SOUTH);
  return select(row, column, direction == EAST || direction == WEST);
}

fn visitedAt(source: i32) -> i32 {
  return visited[(source >> 2) & (WALK_MEMORY - 1)];
}

fn firstMask(word: i32, step: i32) -> i32 {
  return STEP_MASKS * (word * params.walkLength + step);
}

// Removes the first subcell from a set that has one, and returns it.
fn takeSubcell(subcells: ptr<function, vec2i>) -> i32 {
  let both = *subcells;
  *subcells = both & (both - select(vec2i(1, 0), vec2i(0, 1), both.x == 0));
  return firstTrailingBit(select(both.x, both.y, both.x == 0)) + select(0, 32, both.x == 0);
}
