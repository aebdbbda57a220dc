// The `markings` stage: zones and labelled ground. What forbids the ground blocks its subcells, as an obstacle does, so
// the whole footprint keeps off it. What slows the ground lowers the speed of its cell.
import {
  ABOVE,
  BELOW,
  CELL,
  CELL_SHIFT,
  FULL_SPEED,
  GRADIENT,
  HEIGHT_BITS,
  INNER_ROWS_HIGH,
  INNER_ROWS_LOW,
  IS_SURFACE,
  MARKING_SPEED,
  MARKING_WORDS,
  STEEP,
  SUBCELLS,
} from '../../engine/layout';
import { Params } from './common/params';
import { centreOf, heightAt, highCorner, lowCorner } from './common/triangles';
import { ALL_SUBCELLS, clamp, Words } from './common/words';
import { subcellsUnderSlice } from './headroom/slice';

const INNER_SUBCELLS: u64 = ((<u64>INNER_ROWS_HIGH) << 32) | (<u64>INNER_ROWS_LOW);

/** `speedLosses` begins as zeros. */
export function applyMarkings(
  params: Params,
  markingCount: i32,
  markings: Words,
  columnStarts: Words,
  surfaces: Words,
  subcellHeights: Words,
  blocked: Words,
  speedLosses: Words,
): void {
  for (let m = 0; m < markingCount; m++) {
    const marking = markings.from(m * MARKING_WORDS);
    const first = i32x4.max_s(i32x4.shr_s(lowCorner(params, marking), CELL_SHIFT), i32x4.splat(0));
    const last = i32x4.shr_s(highCorner(params, marking), CELL_SHIFT);
    const lastCell = min(i32x4.extract_lane(last, 0), params.columnsX - 1);
    const lastRow = min(i32x4.extract_lane(last, 1), params.columnsY - 1);
    const speed = marking[MARKING_SPEED];

    for (let row = i32x4.extract_lane(first, 1); row <= lastRow; row++) {
      for (let cell = i32x4.extract_lane(first, 0); cell <= lastCell; cell++) {
        const x = params.originX + cell * CELL;
        const y = params.originY + row * CELL;
        const column = row * params.columnsX + cell;
        for (let span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
          const ground = params.originZ + (surfaces[span] & HEIGHT_BITS);
          let subcells = subcellsUnderSlice(marking, x, y, ground - marking[ABOVE], ground + marking[BELOW]);
          if (marking[IS_SURFACE])
            subcells = exposed(params, marking, x, y, subcellHeights.from(SUBCELLS * span), subcells);
          if (!subcells) continue;
          if (!speed) blocked.setPair(span, blocked.pair(span) | select(ALL_SUBCELLS, subcells, params.plain));
          else if (subcells & INNER_SUBCELLS) speedLosses[span] = max(speedLosses[span], FULL_SPEED - speed);
        }
      }
    }
  }
}

/** Of some subcells, those in which no other ground lies on top of the marking. A steep one counts by its top. */
function exposed(params: Params, marking: Words, x: i32, y: i32, heights: Words, subcells: u64): u64 {
  const bottom = i32x4.extract_lane(lowCorner(params, marking), 2);
  const top = i32x4.extract_lane(highCorner(params, marking), 2);
  let found: u64 = 0;
  for (let bits = subcells; bits; bits &= bits - 1) {
    const subcell = <i32>ctz(bits);
    const onPlane = heightAt(params, marking, x + centreOf(subcell & 7), y + centreOf(subcell >> 3));
    const own = marking[GRADIENT] === STEEP ? top : clamp(onPlane, bottom, top);
    // Heights are stored plus one, and rounded by one more.
    if (heights[subcell] <= own + params.subcellRise + 2) found |= (<u64>1) << subcell;
  }
  return found;
}
