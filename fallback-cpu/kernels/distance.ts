// The `distance` stage: the exact squared distance, in cells and along the ground, from each span to the nearest
// boundary span. A boundary span has an obstacle, or lies at an edge of the ground or where two levels meet.
import {
  BUMP,
  CLEARANCE_WORDS,
  EAST,
  GROUND,
  HAS_OBSTACLE,
  HEIGHT_BITS,
  IRREGULAR,
  NO_SPAN,
  NORTH,
  SOUTH,
  WEST,
} from '../../engine/layout';
import { ALL_SUBCELLS, Words } from './common/words';
import { Params } from './common/params';

/** Adds the holes to the obstacles, and then marks the boundary spans. The plain method sees only holes that fill a cell. */
export function markBoundaries(
  params: Params,
  connections: Words,
  holes: Words,
  blocked: Words,
  boundaries: Words,
): void {
  const isPlain = params.plain;
  for (let span = 0, end = params.spanCount; span < end; span++) {
    let obstacles = blocked.pair(span);
    if (!isPlain || holes.pair(span) === ALL_SUBCELLS) obstacles |= holes.pair(span);
    blocked.setPair(span, obstacles);
    boundaries[span] =
      select(HAS_OBSTACLE, 0, obstacles) | select(0, IRREGULAR, hasRegularConnections(connections, span));
  }
}

/** Adds the boundaries of a part, or of the base of a rigid body: its obstacles, and the ground that may rock it. */
export function markPartBoundaries(
  params: Params,
  connections: Words,
  clearances: Words,
  blocked: Words,
  boundaries: Words,
): void {
  blocked.setPair(NO_SPAN, ALL_SUBCELLS);
  for (let span = 0; span < params.spanCount; span++) {
    const record = clearances.from(CLEARANCE_WORDS * span);
    let unevenness = params.lift ? record[BUMP] : 0;
    for (let side = 0; params.lift && side < 4; side++)
      unevenness |=
        (clearances[CLEARANCE_WORDS * connections[4 * span + side] + GROUND] ^ record[GROUND]) & HEIGHT_BITS;
    if (blocked.pair(span) || unevenness) boundaries[span] |= HAS_OBSTACLE;
  }
}

/** Distances along rows, up to the circumradius. */
export function distanceInRows(params: Params, connections: Words, boundaries: Words, rowDistances: Words): void {
  const limit = <i32>ceil(sqrt(<f64>params.circumradiusSquared));
  // Spans away from a boundary are connected both ways and numbered from west to east, so one sweep each way is enough.
  for (let span = 0; span < params.spanCount; span++) {
    rowDistances[span] = boundaries[span] ? 0 : min(rowDistances[connections[4 * span + WEST]] + 1, limit);
  }
  for (let span = params.spanCount - 1; span > 0; span--)
    rowDistances[span] = min(rowDistances[span], rowDistances[connections[4 * span + EAST]] + 1);
}

/** Combines the rows to the north and south of each span. `openToNorth` is working memory. */
export function distanceAcrossRows(
  params: Params,
  connections: Words,
  rowDistances: Words,
  openToNorth: Words,
  distances: Words,
): void {
  // On open floor, it is enough to know that all the rows within the limit are open. `distances` first holds how many
  // open rows lead up to each span from the south. North of a span, those are counted on the way back.
  const limit = <i32>ceil(sqrt(<f64>params.circumradiusSquared));
  for (let span = 0, end = params.spanCount; span < end; span++)
    distances[span] = rowDistances[span] === limit ? distances[connections[4 * span + SOUTH]] + 1 : 0;

  for (let span = params.spanCount - 1; span >= 0; span--) {
    const along = rowDistances[span];
    openToNorth[span] = along === limit ? openToNorth[connections[4 * span + NORTH]] + 1 : 0;
    let best = along * along;
    const isOpen = min(distances[span], openToNorth[span]) >= limit;
    for (let rows = 1, north = span, south = span; !isOpen && rows * rows < best; rows++) {
      north = connections[4 * north + NORTH];
      south = connections[4 * south + SOUTH];
      const nearer = min(rowDistances[north], rowDistances[south]);
      best = min(best, rows * rows + nearer * nearer);
    }
    distances[span] = best;
  }
}

/** Whether all four neighbours connect back, and both ways to each diagonal neighbour lead to the same span. */
function hasRegularConnections(connections: Words, span: i32): bool {
  const east = connections.from(4 * connections[4 * span + EAST]);
  const north = connections.from(4 * connections[4 * span + NORTH]);
  const west = connections.from(4 * connections[4 * span + WEST]);
  const south = connections.from(4 * connections[4 * span + SOUTH]);
  const back = (east[WEST] ^ span) | (north[SOUTH] ^ span) | (west[EAST] ^ span) | (south[NORTH] ^ span);
  const northern = (east[NORTH] ^ north[EAST]) | (west[NORTH] ^ north[WEST]);
  const southern = (east[SOUTH] ^ south[EAST]) | (west[SOUTH] ^ south[WEST]);
  return !(back | northern | southern);
}
