// Lays the footprint's cells over the ground around a span, following connections so that it stays on one storey.
// host/pipeline/footprint-table.ts explains the walk, with a figure.
import { FROM_A, FROM_B, NO_SPAN, SQUARED_DISTANCE, STEP_WORDS } from '../../../engine/layout';
import { Words } from '../common/words';
import { Params } from '../common/params';

/** The subcells along the edge by which a cell is entered in each direction. */
const ENTRY_EDGES = changetype<Words>(
  memory.data<u32>([0x01010101, 0x01010101, 0xff, 0, 0x80808080, 0x80808080, 0, 0xff000000], 8),
);

/**
 * Fills `visited` with each step's span, `obstacleSteps` with the steps that have obstacles, and `obstacles` with their
 * subcells. Returns the number of those steps. `distance` is the squared distance to the nearest boundary span, or less.
 */
export function walkFootprint(
  params: Params,
  start: i32,
  distance: i32,
  walk: Words,
  connections: Words,
  blocked: Words,
  visited: Words,
  obstacleSteps: Words,
  obstacles: Words,
): i32 {
  const length = params.walkLength;
  visited[0] = start;
  obstacleSteps[0] = 0;
  obstacles.setPair(0, blocked.pair(start));
  let count = i32(blocked.pair(start) !== 0);

  // Nearer than the boundary there are no obstacles, and both ways to a cell lead to the same span.
  let step = 1;
  for (; step < length && walk[STEP_WORDS * step + SQUARED_DISTANCE] < distance; step++) {
    const from = walk[STEP_WORDS * step + FROM_A];
    visited[step] = connections[4 * visited[from >> 2] + (from & 3)];
  }
  for (; step < length; step++) {
    const fromA = walk[STEP_WORDS * step + FROM_A];
    const fromB = walk[STEP_WORDS * step + FROM_B];
    const byA = connections[4 * visited[fromA >> 2] + (fromA & 3)];
    const byB = connections[4 * visited[fromB >> 2] + (fromB & 3)];
    const span = select(byB, byA, byA === NO_SPAN);
    let subcells = blocked.pair(span);
    if (byA !== byB) {
      // The way that does not lead here crosses a drop or a wall of ground, which is an obstacle along that edge.
      const other = select(fromB, fromA, span === byA);
      if (visited[other >> 2] !== NO_SPAN) subcells |= ENTRY_EDGES.pair(other & 3);
    }
    visited[step] = span;
    obstacleSteps[count] = step;
    obstacles.setPair(count, subcells);
    count += i32(subcells !== 0);
  }
  return count;
}

/** Takes one step, and returns its span. Put the first span in `visited`, and then call this for each later step in turn. */
export function visit(step: i32, walk: Words, connections: Words, visited: Words): i32 {
  const ways = walk.from(STEP_WORDS * step);
  const byA = connections[4 * visited[ways[FROM_A] >> 2] + (ways[FROM_A] & 3)];
  const byB = connections[4 * visited[ways[FROM_B] >> 2] + (ways[FROM_B] & 3)];
  const span = select(byA, byB, byA !== NO_SPAN);
  visited[step] = span;
  return span;
}
