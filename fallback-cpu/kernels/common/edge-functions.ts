// Which subcells of a cell lie under a triangle, by its three edge functions. Each is linear in x and y, and is negative
// on the outer side of its edge. The three are worked on side by side, in the lanes of one vector.
import { SUBCELL, SUBCELL_SHIFT } from '../../../engine/layout';
import { Words } from './words';

/** Edge i runs from corner i to the next. The fourth lane repeats the first. */
export function cornersAlong(triangle: Words, axis: i32): v128 {
  return i32x4(triangle[axis], triangle[3 + axis], triangle[6 + axis], triangle[axis]);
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
  const firsts = i16x8.narrow_i32x4_s(i32x4.shr_s(atFirst, SUBCELL_SHIFT), atFirst);
  const steps = i16x8.narrow_i32x4_s(i32x4.neg(alongY), alongX);
  const columns = i16x8(0, 1, 2, 3, 4, 5, 6, 7);
  let a = i16x8.add_sat_s(everyLane(firsts, 0), i16x8.mul(columns, everyLane(steps, 0)));
  let b = i16x8.add_sat_s(everyLane(firsts, 1), i16x8.mul(columns, everyLane(steps, 1)));
  let c = i16x8.add_sat_s(everyLane(firsts, 2), i16x8.mul(columns, everyLane(steps, 2)));
  const perRowA = everyLane(steps, 4);
  const perRowB = everyLane(steps, 5);
  const perRowC = everyLane(steps, 6);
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

function everyLane(values: v128, lane: i32): v128 {
  return i8x16.swizzle(values, i16x8.splat(<i16>(0x0100 + 0x0202 * lane)));
}
