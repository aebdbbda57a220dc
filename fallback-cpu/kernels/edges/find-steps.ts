// Blocks the top edge of each step that is too high, for a robot whose step is less than its slope rises in a cell.
// A subcell is such an edge if it stands more than a step above a subcell nearby, beyond what the slope explains.
// The bottom of a groove that the robot bridges does not count.
//
//     ____x               ______   ______
//         |____                 |_|
//     a step, blocked at x      a groove
import { EAST, NORTH, NO_HEIGHT, NO_SPAN, SOUTH, STEP_REACH, SUBCELLS, WEST } from '../../../engine/layout';
import { Words } from '../common/words';
import { Params } from '../common/params';
import { spanAt } from './span-at';

/** Lists the spans in which something is a step above something in the same cell or beside it. Returns their number. */
export function findUnevenSpans(params: Params, connections: Words, subcellHeights: Words, unevenSpans: Words): i32 {
  let count = 0;
  for (let span = NO_SPAN + 1; span < params.spanCount; span++)
    if (!isEven(params, connections, subcellHeights, span)) unevenSpans[count++] = span;
  return count;
}

export function findSteps(
  params: Params,
  unevenCount: i32,
  unevenSpans: Words,
  connections: Words,
  covered: Words,
  subcellHeights: Words,
  blocked: Words,
): void {
  for (let i = 0; i < unevenCount; i++) {
    const span = unevenSpans[i];
    for (let subcell = 0; subcell < SUBCELLS; subcell++) {
      const top = subcellHeights[SUBCELLS * span + subcell];
      if (top !== NO_HEIGHT && isEdge(params, connections, covered, subcellHeights, span, subcell, top))
        blocked.setPair(span, blocked.pair(span) | ((<u64>1) << subcell));
    }
  }
}

function isEven(params: Params, connections: Words, subcellHeights: Words, span: i32): bool {
  let highest = i32x4.splat(NO_HEIGHT);
  for (let at = 0; at < SUBCELLS; at += 4) highest = i32x4.max_s(highest, subcellHeights.four(SUBCELLS * span + at));
  highest = i32x4.max_s(highest, i32x4.shuffle(highest, highest, 2, 3, 0, 1));
  const least = max(i32x4.extract_lane(highest, 0), i32x4.extract_lane(highest, 1)) - params.fineStep;
  let areLow = i32x4.splat(0);
  for (let side = -1; side < 4; side++) {
    const heights = subcellHeights.from(SUBCELLS * (side < 0 ? span : connections[4 * span + side]));
    for (let at = 0; at < SUBCELLS; at += 4) {
      const four = heights.four(at);
      areLow = v128.or(areLow, v128.and(i32x4.lt_s(four, i32x4.splat(least)), four));
    }
  }
  return !v128.any_true(areLow);
}

function isEdge(
  params: Params,
  connections: Words,
  covered: Words,
  heights: Words,
  span: i32,
  subcell: i32,
  top: i32,
): bool {
  for (let direction = 0; direction < 4; direction++) {
    const dx = i32(direction === EAST) - i32(direction === WEST);
    const dy = i32(direction === NORTH) - i32(direction === SOUTH);
    for (let distance = 1; distance <= STEP_REACH; distance++) {
      const x = (subcell & 7) + distance * dx;
      const y = (subcell >> 3) + distance * dy;
      const height = heightAt(connections, covered, heights, span, x, y);
      if (height >= top) break;
      const isStep = height !== NO_HEIGHT && top - height > params.fineStep + distance * params.subcellRise;
      if (isStep && !isInGroove(params, connections, covered, heights, span, x, y, top - params.fineStep)) return true;
    }
  }
  return false;
}

/** Whether the ground reaches `rim` again on both sides of a subcell, along an axis or a diagonal, within the robot's gap. */
function isInGroove(
  params: Params,
  connections: Words,
  covered: Words,
  heights: Words,
  span: i32,
  x: i32,
  y: i32,
  rim: i32,
): bool {
  const widest = min((params.gapSubcells - 1) * params.gapRounds, STEP_REACH);
  for (let line = 0; line < 4; line++) {
    const dx = i32(line !== 1);
    const dy = line === 3 ? -1 : i32(line !== 0);
    const most = line < 2 ? widest : (3 * widest) >> 2;
    let width = 1;
    for (let side = -1; side <= 1; side += 2) {
      for (
        let i = side;
        width <= most && heightAt(connections, covered, heights, span, x + i * dx, y + i * dy) < rim;
        i += side
      )
        width++;
    }
    if (width <= most) return true;
  }
  return false;
}

/** The height of the ground at so many subcells from the first one of a span. */
function heightAt(connections: Words, covered: Words, heights: Words, start: i32, x: i32, y: i32): i32 {
  const span = spanAt(connections, start, x >> 3, y >> 3);
  const subcell = 8 * (y & 7) + (x & 7);
  return (covered.pair(span) >> subcell) & 1 ? heights[SUBCELLS * span + subcell] : NO_HEIGHT;
}
