// Which subcells of a cell lie under a triangle, by its three edge functions. Each is linear in x and y, and is negative
// on the outer side of its edge. The three are worked on side by side, in the lanes of one vector.
import { SUBCELL, SUBCELL_SHIFT } from '../../../engine/layout';
import { Words } from './words';

/** Edge i runs from corner i to the next. The fourth lane repeats the first. */
export function cornersAlong(triangle: Words, axis: i32): v128 {
  const firstTwo = i32x4.shuffle(triangle.four(0), triangle.four(3), 0, 4, 1, 5);
  const lastTwo = i32x4.shuffle(triangle.four(6), triangle.four(0), 0, 4, 1, 5);
  return axis ? i64x2.shuffle(firstTwo, lastTwo, 1, 3) : i64x2.shuffle(firstTwo, lastTwo, 0, 2);
}

export function edgesOf(corners: v128): v128 {
  return i32x4.sub(i32x4.shuffle(corners, corners, 1, 2, 0, 1), corners);
}

/** Twice the area seen from above. It is negative for a triangle that faces down. */
export function areaOf(alongX: v128, alongY: v128): i32 {
  return (
    i32x4.extract_lane(alongX, 0) * i32x4.extract_lane(alongY, 1) -
    i32x4.extract_lane(alongY, 0) * i32x4.extract_lane(alongX, 1)
  );
}

/** The edges, turned round if the triangle faces down. */
export function facingUp(along: v128, area: i32): v128 {
  const flip = i32x4.splat(area >> 31);
  return i32x4.sub(v128.xor(along, flip), flip);
}

/** The functions at the centre of the first subcell of the cell at x, y, each with `slack` units to spare. */
export function functionsAt(xs: v128, ys: v128, alongX: v128, alongY: v128, x: i32, y: i32, slack: i32): v128 {
  const fromX = i32x4.sub(xs, i32x4.splat(x + SUBCELL / 2));
  const fromY = i32x4.sub(ys, i32x4.splat(y + SUBCELL / 2));
  const spare = i32x4.mul(i32x4.add(i32x4.abs(alongX), i32x4.abs(alongY)), i32x4.splat(slack));
  return i32x4.add(i32x4.sub(i32x4.mul(alongY, fromX), i32x4.mul(alongX, fromY)), spare);
}

/** The subcells at whose centres no function is negative, given the functions at the first one. */
export function subcellsInside(atFirst: v128, alongX: v128, alongY: v128): u64 {
  // Each function, over the width of a subcell. No edge is longer than 16 cells, so what it gains across a cell fits in
  // 16 bits, and a value that saturates keeps its sign.
  const firsts = inBothHalves(i32x4.shr_s(atFirst, SUBCELL_SHIFT));
  const perColumn = inBothHalves(i32x4.neg(alongY));
  const perRow = inBothHalves(alongX);
  let a = alongRow(i32x4.shuffle(firsts, firsts, 0, 0, 0, 0), i32x4.shuffle(perColumn, perColumn, 0, 0, 0, 0));
  let b = alongRow(i32x4.shuffle(firsts, firsts, 1, 1, 1, 1), i32x4.shuffle(perColumn, perColumn, 1, 1, 1, 1));
  let c = alongRow(i32x4.shuffle(firsts, firsts, 2, 2, 2, 2), i32x4.shuffle(perColumn, perColumn, 2, 2, 2, 2));
  const perRowA = i32x4.shuffle(perRow, perRow, 0, 0, 0, 0);
  const perRowB = i32x4.shuffle(perRow, perRow, 1, 1, 1, 1);
  const perRowC = i32x4.shuffle(perRow, perRow, 2, 2, 2, 2);
  let outside: u64 = 0;
  for (let row = 0; row < 8; row += 2) {
    const nextA = i16x8.add_sat_s(a, perRowA);
    const nextB = i16x8.add_sat_s(b, perRowB);
    const nextC = i16x8.add_sat_s(c, perRowC);
    const twoRows = i8x16.narrow_i16x8_s(v128.or(a, v128.or(b, c)), v128.or(nextA, v128.or(nextB, nextC)));
    outside |= (<u64>i8x16.bitmask(twoRows)) << (8 * row);
    a = i16x8.add_sat_s(nextA, perRowA);
    b = i16x8.add_sat_s(nextB, perRowB);
    c = i16x8.add_sat_s(nextC, perRowC);
  }
  return ~outside;
}

/** A function at the eight subcells of a row. */
function alongRow(first: v128, perColumn: v128): v128 {
  return i16x8.add_sat_s(first, i16x8.mul(i16x8(0, 1, 2, 3, 4, 5, 6, 7), perColumn));
}

/** Each lane's value as 16 bits, in both its halves. One that does not fit saturates. */
function inBothHalves(values: v128): v128 {
  const narrow = i16x8.narrow_i32x4_s(values, values);
  return i16x8.shuffle(narrow, narrow, 0, 0, 1, 1, 2, 2, 3, 3);
}
