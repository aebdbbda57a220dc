// Finds the subcells of one cell that a triangle blocks.
//
// Only the part of the triangle between two heights is in the way: from the bottom of the robot's body to its top. That
// part, the slice, is a convex polygon. Seen from above, it covers one run of subcells in each row, so it is enough to
// follow its edges and note how far west and east they reach in each of the 8 rows.
//
//          from the side                 from above
//               /\                     . . . . . . . .
//     top    --/--\--                  . . # # # . . .
//             /####\                   . . # # # # . .
//     bottom /------\                  . . . # # # # .
//           /________\                 . . . . . . . .
import { BEYOND_SLICE, SUBCELL, SUBCELL_SHIFT } from '../../../engine/layout';
import { clamp, Words } from '../common/words';

/** The slice seen from above: x, y for each corner, and the first again. */
const outline = changetype<Words>(memory.data(4 * 14, 4));

/** Look-up tables of a row's bits. Entry i of the first has the columns from i on, and of the second those before i. */
const FROM_COLUMN = i8x16(-1, -2, -4, -8, -16, -32, -64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
const UP_TO_COLUMN = i8x16(0, 1, 3, 7, 15, 31, 63, 127, -1, 0, 0, 0, 0, 0, 0, 0);

/** The blocked subcells of the cell whose corner is at x, y. Each SIMD lane works on one row. */
export function subcellsUnderSlice(triangle: Words, x: i32, y: i32, bottom: i32, top: i32): u64 {
  let west = i16x8.splat(<i16>BEYOND_SLICE);
  let east = i16x8.splat(<i16>-BEYOND_SLICE);
  for (let i = 0, end = slice(triangle, x, y, bottom, top); i < end; i += 2) {
    // The edge runs from p to q, northward.
    const flip = select(2, 0, outline[i + 3] < outline[i + 1]);
    const px = outline[i + flip];
    const py = outline[i + flip + 1];
    const qx = outline[i + 2 - flip];
    const qy = outline[i + 3 - flip];
    const slope = ((qx - px) << 16) / max(qy - py, 1);

    const starts = i16x8.sub(i16x8(0, 16, 32, 48, 64, 80, 96, 112), i16x8.splat(<i16>py));
    const ends = i16x8.add(starts, i16x8.splat(<i16>SUBCELL));
    const rise = i16x8.splat(<i16>(qy - py));
    const enter = runAlongX(slope, i16x8.max_s(starts, i16x8.splat(0)));
    const leave = v128.bitselect(i16x8.splat(<i16>(qx - px)), runAlongX(slope, ends), i16x8.gt_s(ends, rise));
    const isCrossed = v128.and(i16x8.gt_s(ends, i16x8.splat(0)), i16x8.le_s(starts, rise));
    const start = i16x8.splat(<i16>px);
    west = v128.bitselect(i16x8.min_s(west, i16x8.add(start, i16x8.min_s(enter, leave))), west, isCrossed);
    east = v128.bitselect(i16x8.max_s(east, i16x8.add(start, i16x8.max_s(enter, leave))), east, isCrossed);
  }
  const from = i8x16.swizzle(FROM_COLUMN, columnsOf(west));
  const upTo = i8x16.swizzle(UP_TO_COLUMN, columnsOf(i16x8.add(east, i16x8.splat(<i16>SUBCELL))));
  return i64x2.extract_lane(v128.and(from, upTo), 0);
}

/** How far an edge runs along x while it rises by each of eight amounts. The slope has 16 fractional bits. */
function runAlongX(slope: i32, rises: v128): v128 {
  const half = i32x4.splat(0x8000);
  const low = i32x4.add(i32x4.mul(i32x4.extend_low_i16x8_s(rises), i32x4.splat(slope)), half);
  const high = i32x4.add(i32x4.mul(i32x4.extend_high_i16x8_s(rises), i32x4.splat(slope)), half);
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, 16), i32x4.shr_s(high, 16));
}

/** The subcell column of each position, as a byte from 0 to 8. */
function columnsOf(positions: v128): v128 {
  const columns = i16x8.min_s(i16x8.shr_s(positions, SUBCELL_SHIFT), i16x8.splat(8));
  return i8x16.narrow_i16x8_u(columns, columns);
}

/** Writes to `outline` the part of each edge between the two heights, relative to x, y. Returns the words written. */
function slice(triangle: Words, x: i32, y: i32, bottom: i32, top: i32): i32 {
  let length = 0;
  for (let q = 0, p = 6; q < 9; p = q, q += 3) {
    const pz = triangle[p + 2];
    const qz = triangle[q + 2];
    if (max(pz, qz) < bottom || min(pz, qz) > top) continue;
    const dx = triangle[q] - triangle[p];
    const dy = triangle[q + 1] - triangle[p + 1];
    const start = clamp(pz, bottom, top) - pz;
    const end = clamp(qz, bottom, top) - pz;
    outline[length++] = triangle[p] - x + (start ? interpolate(dx, start, qz - pz) : 0);
    outline[length++] = triangle[p + 1] - y + (start ? interpolate(dy, start, qz - pz) : 0);
    if (end === qz - pz) continue;
    outline[length++] = triangle[p] - x + interpolate(dx, end, qz - pz);
    outline[length++] = triangle[p + 1] - y + interpolate(dy, end, qz - pz);
  }
  outline[length] = outline[0];
  outline[length + 1] = outline[1];
  return length;
}

/** `value · part / whole`, to the nearest integer. */
function interpolate(value: i32, part: i32, whole: i32): i32 {
  return <i32>floor(<f64>(value * part) / <f64>whole + 0.5);
}
