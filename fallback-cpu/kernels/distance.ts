// The `distance` stage: the exact squared distance, in cells and along the ground, from each span to the nearest
// boundary span. A boundary span has an obstacle, or lies at an edge of the ground or where two levels meet.
import { EAST, NORTH, SOUTH, WEST } from '../../engine/layout';
import { ALL_SUBCELLS, Words } from './common/words';
import { Params } from './common/params';

/** Adds the holes to the obstacles, and then marks the boundary spans. The plain method sees only holes that fill a cell. */
export function markBoundaries(params: Params, links: Words, holes: Words, blocked: Words, boundaries: Words): void {
  for (let span = 0; span < params.spanCount; span++) {
    if (!params.plain || holes.pair(span) === ALL_SUBCELLS)
      blocked.setPair(span, blocked.pair(span) | holes.pair(span));
    boundaries[span] = i32(blocked.pair(span) !== 0 || !hasRegularLinks(links, span));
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

/** Combines the rows to the north and south of each span. */
export function distanceAcrossRows(params: Params, links: Words, rowDistances: Words, distances: Words): void {
  for (let span = 0; span < params.spanCount; span++) {
    let best = rowDistances[span] * rowDistances[span];
    for (let rows = 1, north = span, south = span; rows * rows < best; rows++) {
      north = links[4 * north + NORTH];
      south = links[4 * south + SOUTH];
      const along = min(rowDistances[north], rowDistances[south]);
      best = min(best, rows * rows + along * along);
    }
    distances[span] = best;
  }
}

/** Whether all four neighbours link back, and both ways to each diagonal neighbour lead to the same span. */
function hasRegularLinks(links: Words, span: i32): bool {
  for (let side = 0; side < 4; side++) {
    const left = (side + 1) & 3;
    const ahead = links[4 * span + side];
    if (links[4 * ahead + (side ^ 2)] !== span) return false;
    if (links[4 * ahead + left] !== links[4 * links[4 * span + left] + side]) return false;
  }
  return true;
}
