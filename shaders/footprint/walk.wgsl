// Lays the footprint's cells over the ground around a span, following connections so that it stays on one storey.
// host/pipeline/footprint-table.ts explains the walk, with a figure.

var<storage, read> connections: array<i32>;
var<storage, read> walk: array<vec4i>;

// The spans of the last few steps. No step looks further back than WALK_MEMORY, a power of two.
var<private> visited: array<i32, WALK_MEMORY>;

const NO_DIRECTION = -1;

struct Visit {
  span: i32,
  // If one of the two ways to the cell crosses a drop or a wall of ground, the direction of that way.
  barredFrom: i32,
}

// Call this for each step in turn.
fn visit(step: i32, start: i32) -> Visit {
  let ways = select(walk[step].xy, vec2i(0), step == 0);
  let before = vec2i(visitedAt(ways[FROM_A]), visitedAt(ways[FROM_B]));
  let byA = connections[4 * before[FROM_A] + (ways[FROM_A] & 3)];
  let byB = connections[4 * before[FROM_B] + (ways[FROM_B] & 3)];
  let reached = select(byA, byB, byA == NO_SPAN);
  let span = select(reached, start, step == 0);
  visited[step & (WALK_MEMORY - 1)] = span;

  let other = select(vec2i(ways[FROM_A], before[FROM_A]), vec2i(ways[FROM_B], before[FROM_B]), span == byA);
  let isBarred = step > 0 && byA != byB && other.y != NO_SPAN;
  return Visit(span, select(NO_DIRECTION, other.x & 3, isBarred));
}

fn visitedAt(source: i32) -> i32 {
  return visited[(source >> 2) & (WALK_MEMORY - 1)];
}
