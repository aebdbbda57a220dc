import { CENTRED, EAST, HEIGHT_BITS, NO_SPAN, NORTH, OVERHUNG, SOUTH, WEST } from '../../engine/layout';
import { columnCount, Words } from './common/words';
import { lowestSurface } from './mend';
import { Params } from './common/params';

/** Counts one span for each occupied voxel, and one for `NO_SPAN`. Later kernels find the count in `params`. */
export function countSpans(params: Params, occupancy: Words): i32 {
  let count = 1;
  for (let at = columnCount(params) * params.columnWords - 1; at >= 0; at--) count += popcnt(occupancy[at]);
  params.spanCount = count;
  return count;
}

/** Packs the occupied voxels into a list. */
export function extractSpans(
  params: Params,
  voxels: Words,
  occupancy: Words,
  columnStarts: Words,
  surfaces: Words,
): void {
  const columns = columnCount(params);
  let span = 1;
  for (let column = 0; column < columns; column++) {
    columnStarts[column] = span;
    for (let word = 0; word < params.columnWords; word++) {
      for (let bits = occupancy[column * params.columnWords + word]; bits; bits &= bits - 1) {
        surfaces[span++] = lowestSurface(params, voxels, column, word, bits);
      }
    }
  }
  columnStarts[columns] = span;
}

/**
 * Connects each span to the highest one within a step in each neighbouring column, whichever storey that is on. Also finds
 * the height from which something in the cell is an obstacle. The outermost columns never have spans.
 */
export function connectSpans(
  params: Params,
  columnStarts: Words,
  surfaces: Words,
  connections: Words,
  bodyBottoms: Words,
): void {
  const climb = params.climb;
  const columnsX = params.columnsX;
  for (let column = 0, columns = columnCount(params); column < columns; column++) {
    const starts = columnStarts.from(column);
    for (let span = starts[0], end = starts[1]; span < end; span++) {
      const height = surfaces[span] & HEIGHT_BITS;
      const east = neighbour(starts.from(1), surfaces, height, climb);
      const north = neighbour(starts.from(columnsX), surfaces, height, climb);
      const west = neighbour(starts.from(-1), surfaces, height, climb);
      const south = neighbour(starts.from(-columnsX), surfaces, height, climb);
      connections[4 * span + EAST] = east;
      connections[4 * span + NORTH] = north;
      connections[4 * span + WEST] = west;
      connections[4 * span + SOUTH] = south;

      // Measuring from the neighbours too keeps a ledge halfway up a tall step from serving as a stair. Flipping the flag
      // makes the surfaces that are not centred the highest.
      const alongX = min(surfaces[east] ^ CENTRED, surfaces[west] ^ CENTRED);
      const alongY = min(surfaces[north] ^ CENTRED, surfaces[south] ^ CENTRED);
      bodyBottoms[span] = min(height, min(alongX, alongY)) + climb + 1;
    }
  }
}

/** An overhung span may float over real ground, so it comes second. */
function neighbour(starts: Words, surfaces: Words, height: i32, climb: i32): i32 {
  let overhung = NO_SPAN;
  for (let span = starts[1] - 1; span >= starts[0]; span--) {
    const rise = (surfaces[span] & HEIGHT_BITS) - height;
    if (rise > climb) continue;
    if (rise < -climb) break;
    if (!(surfaces[span] & OVERHUNG)) return span;
    overhung = span;
  }
  return overhung;
}
