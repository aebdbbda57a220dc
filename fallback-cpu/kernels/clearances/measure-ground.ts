// Fills in the ground of each clearance record. That is what the wheels stand on, and what lies under the base.
import {
  BUMP,
  CELL_SHIFT,
  CENTRED,
  CLEARANCE_WORDS,
  EAST,
  GROUND,
  GROUND_RISE_X,
  GROUND_RISE_Y,
  HALF_CELL,
  HEIGHT_BITS,
  IS_CUT,
  NO_BUMP,
  NO_HEIGHT,
  NO_SPAN,
  NORTH,
  SUBCELLS,
  UNDER,
  UNDER_DEPTH,
} from '../../../engine/layout';
import { Band, Params } from '../common/params';
import { centreOf } from '../common/triangles';
import { Words } from '../common/words';

/** `baseBlocked` are the obstacles of the base, whichever part the records are for. */
export function measureGround(
  params: Params,
  band: Band,
  connections: Words,
  surfaces: Words,
  subcellHeights: Words,
  baseBlocked: Words,
  clearances: Words,
): void {
  for (let span = NO_SPAN + 1; span < params.spanCount; span++) {
    const record = clearances.from(CLEARANCE_WORDS * span);
    const heights = subcellHeights.from(SUBCELLS * span);
    const free = ~baseBlocked.pair(span);
    record[IS_CUT] = i32(baseBlocked.pair(span) !== 0);
    record[GROUND] = surfaces[span];
    record[GROUND_RISE_X] = riseThrough(connections, surfaces, span, EAST);
    record[GROUND_RISE_Y] = riseThrough(connections, surfaces, span, NORTH);
    let highest = NO_BUMP;
    for (let bits = free; bits; bits &= bits - 1) highest = max(highest, bumpAt(record, heights, <i32>ctz(bits)));
    record[BUMP] = highest === NO_BUMP ? 0 : highest;
    if (!band.isBase) continue;

    // Beside a kerb, the top is the bump, and the robot may still be over the rest. Ground among points has no subcell heights.
    let under: u64 = highest === NO_BUMP && surfaces[span] & CENTRED ? free : 0;
    for (let bits = highest === NO_BUMP ? <u64>0 : free; bits; bits &= bits - 1)
      if (bumpAt(record, heights, <i32>ctz(bits)) >= highest - params.maxStep) under |= bits & (0 - bits);
    record.from(UNDER).setPair(0, under);
    record[UNDER_DEPTH] = params.lift + record[BUMP] - band.bottom;
  }
}

/** The gentler of the rises on the two sides of a cell, so that a tread stays level next to its riser. */
function riseThrough(connections: Words, surfaces: Words, span: i32, direction: i32): i32 {
  const own = surfaces[span];
  const next = surfaces[connections[4 * span + direction]];
  const last = surfaces[connections[4 * span + direction + 2]];
  const ahead = own & next & CENTRED ? next - own : 0;
  const behind = own & last & CENTRED ? own - last : 0;
  if (!(next & last & CENTRED)) return ahead + behind;
  return max(min(ahead, behind), 0) + min(max(ahead, behind), 0);
}

/** How far a subcell stands above the plane of its cell. */
function bumpAt(record: Words, heights: Words, subcell: i32): i32 {
  if (heights[subcell] === NO_HEIGHT) return NO_BUMP;
  const x = centreOf(subcell & 7) - HALF_CELL;
  const y = centreOf(subcell >> 3) - HALF_CELL;
  return heights[subcell] - 1 - groundAt(record, x, y);
}

/** The height of that plane, at so many units from the cell's centre. */
export function groundAt(record: Words, x: i32, y: i32): i32 {
  const rise = record[GROUND_RISE_X] * x + record[GROUND_RISE_Y] * y;
  return (record[GROUND] & HEIGHT_BITS) + ((rise + HALF_CELL) >> CELL_SHIFT);
}
