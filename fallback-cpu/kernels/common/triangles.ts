import { CELL_SHIFT, GRADIENT, GRADIENT_SHIFT, SUBCELL, SUBCELL_SHIFT } from '../../../engine/layout';
import { Params } from './params';
import { ALL_SUBCELLS, Words } from './words';

/** Multiplying one row's bits by this repeats them in all 8 rows. */
const EVERY_ROW: u64 = ALL_SUBCELLS / 0xff;

/** The low corner of a triangle's box, relative to the window. The window's origin is the first three words of `params`. */
export function lowCorner(params: Params, triangle: Words): v128 {
  return i32x4.sub(
    i32x4.min_s(triangle.four(0), i32x4.min_s(triangle.four(3), triangle.four(6))),
    changetype<Words>(params).four(0),
  );
}

export function highCorner(params: Params, triangle: Words): v128 {
  return i32x4.sub(
    i32x4.max_s(triangle.four(0), i32x4.max_s(triangle.four(3), triangle.four(6))),
    changetype<Words>(params).four(0),
  );
}

/** The subcells of a cell that a box meets. */
export function boxOf(low: v128, high: v128, cell: i32, row: i32): u64 {
  const corner = i32x4.shl(i32x4(cell, row, 0, 0), CELL_SHIFT);
  const first = i32x4.max_s(i32x4.shr_s(i32x4.sub(low, corner), SUBCELL_SHIFT), i32x4.splat(0));
  const last = i32x4.min_s(i32x4.shr_s(i32x4.sub(high, corner), SUBCELL_SHIFT), i32x4.splat(7));
  const firsts = i64x2.extract_lane(first, 0);
  const lasts = i64x2.extract_lane(last, 0);
  const across = ((<u64>2) << lasts) - ((<u64>1) << firsts);
  // A shift takes only the low six bits of its count.
  return (EVERY_ROW * across) & (ALL_SUBCELLS << (firsts >> 29)) & (ALL_SUBCELLS >> (56 - (lasts >> 29)));
}

/** From a cell's side to the centre of a row or column of its subcells. */
export function centreOf(subcell: i32): i32 {
  return subcell * SUBCELL + SUBCELL / 2;
}

/** The height of a walkable triangle's plane, in the window. x and y are in the triangle's own coordinates. */
export function heightAt(params: Params, triangle: Words, x: i32, y: i32): i32 {
  const gradient = triangle[GRADIENT];
  const rise = ((gradient << 16) >> 16) * (x - triangle[0]) + (gradient >> 16) * (y - triangle[1]);
  return triangle[2] - params.originZ + ((rise + (1 << (GRADIENT_SHIFT - 1))) >> GRADIENT_SHIFT);
}
