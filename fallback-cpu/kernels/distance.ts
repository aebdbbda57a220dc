// The `distance` stage: the exact squared distance, in cells and along the ground, from each span to the nearest
// boundary span. A boundary span has an obstacle, or lies at an edge of the ground or where two levels meet.
import { EAST, HAS_OBSTACLE, IRREGULAR, NORTH, SOUTH, WEST } from '../../engine/layout';
import { ALL_SUBCELLS, Words } from './common/words';
import { Params } from './common/params';

/** Adds the holes to the obstacles, and then marks the boundary spans. The plain method sees only holes that fill a cell. */
export function markBoundaries(params: Params, links: Words, holes: Words, blocked: Words, boundaries: Words): void {
  const isPlain = params.plain;
  for (let span = 0, end = params.spanCount; span < end; span++) {
    let obstacles = blocked.pair(span);
    if (!isPlain || holes.pair(span) === ALL_SUBCELLS) obstacles |= holes.pair(span);
    blocked.setPair(span, obstacles);
    boundaries[span] = select(HAS_OBSTACLE, 0, obstacles) | select(0, IRREGULAR, hasRegularLinks(links, span));
  }
}

/** Distances along rows, up to the circumradius. */
export function distanceInRows(params: Params, links: Words, boundaries: Words, rowDistances: Words): void {
  const limit = <i32>ceil(sqrt(<f64>params.circumradiusSquared));
  // Spans away from a boundary are linked both ways and numbered from west to east, so one sweep each way is enough.
  for (let span = 0; span < params.spanCount; span++) {
    rowDistances[span] = boundaries[span] ? 0 : min(rowDistances[links[4 * span + WEST]] + 1, limit);
  }
  for (let span = params.spanCount - 1; span > 0; span--)
    rowDistances[span] = min(rowDistances[span], rowDistances[links[4 * span + EAST]] + 1);
}

/** Combines the rows to the north and south of each span. `openToNorth` is working memory. */
export function distanceAcrossRows(
  params: Params,
  links: Words,
  rowDistances: Words,
  openToNorth: Words,
  distances: Words,
): void {
  // On open floor, it is enough to know that all the rows within the limit are open. `distances` first holds how many
  // open rows lead up to each span from the south. North of a span, those are counted on the way back.
  const limit = <i32>ceil(sqrt(<f64>params.circumradiusSquared));
  for (let span = 0, end = params.spanCount; span < end; span++)
    distances[span] = rowDistances[span] === limit ? distances[links[4 * span + SOUTH]] + 1 : 0;

  for (let span = params.spanCount - 1; span >= 0; span--) {
    const along = rowDistances[span];
    openToNorth[span] = along === limit ? openToNorth[links[4 * span + NORTH]] + 1 : 0;
    let best = along * along;
    const isOpen = min(distances[span], openToNorth[span]) >= limit;
    for (let rows = 1, north = span, south = span; !isOpen && rows * rows < best; rows++) {
      north = links[4 * north + NORTH];
      south = links[4 * south + SOUTH];
      const nearer = min(rowDistances[north], rowDistances[south]);
      best = min(best, rows * rows + nearer * nearer);
    }
    distances[span] = best;
  }
}

/** Whether all four neighbours link back, and both ways to each diagonal neighbour lead to the same span. */
function hasRegularLinks(links: Words, span: i32): bool {
  const east = links.from(4 * links[4 * span + EAST]);
  const north = links.from(4 * links[4 * span + NORTH]);
  const west = links.from(4 * links[4 * span + WEST]);
  const south = links.from(4 * links[4 * span + SOUTH]);
  const back = (east[WEST] ^ span) | (north[SOUTH] ^ span) | (west[EAST] ^ span) | (south[NORTH] ^ span);
  const northern = (east[NORTH] ^ north[EAST]) | (west[NORTH] ^ north[WEST]);
  const southern = (east[SOUTH] ^ south[EAST]) | (west[SOUTH] ^ south[WEST]);
  return !(back | northern | southern);
}
