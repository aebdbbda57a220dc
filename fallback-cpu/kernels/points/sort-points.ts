// Puts a window's points in order of row, column and height, and makes one point of those that share a voxel. This
// runs on the CPU for every backend. The result does not depend on the order in which the points came.
import {
  ATTRIBUTES,
  COLUMN_SHIFT,
  KEPT,
  MAX_POINT_WEIGHT,
  POINT_WORDS,
  UNDERSIDE,
  WEIGHT_BITS,
} from '../../../engine/point-layout';
import { Words } from '../common/words';
import { PointParams } from './common';

/** A voxel is half a column wide and high. */
const VOXEL_SHIFT = COLUMN_SHIFT - 1;
const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;

const digitStarts = changetype<Words>(memory.data(4 * DIGITS, 16));
/** For each of a column's four voxels at one level: the weighted sums of x, y and z within it, and the weight. */
const sums = changetype<Words>(memory.data(4 * 16, 16));

/** No z is negative or over `top`. `spare` is as long as `points`. Returns how many points are left. */
export function sortPoints(
  params: PointParams,
  count: i32,
  top: i32,
  points: Words,
  spare: Words,
  pointStarts: Words,
): i32 {
  let from = points;
  let to = spare;
  for (let shift = VOXEL_SHIFT; shift < 31 && top >> shift; shift += DIGIT_BITS) {
    sortByDigit(count, shift, from, to);
    const sorted = to;
    to = from;
    from = sorted;
  }
  sortByColumn(params, count, from, to, pointStarts);
  return mergeVoxels(params, to, points, pointStarts);
}

function sortByDigit(count: i32, shift: i32, from: Words, to: Words): void {
  memory.fill(changetype<usize>(digitStarts), 0, 4 * DIGITS);
  for (let at = 0; at < count * POINT_WORDS; at += POINT_WORDS) digitStarts[(from[at + 2] >> shift) & (DIGITS - 1)]++;
  toStarts(digitStarts, DIGITS);
  for (let at = 0; at < count * POINT_WORDS; at += POINT_WORDS) {
    const digit = (from[at + 2] >> shift) & (DIGITS - 1);
    to.setFour(digitStarts[digit] * POINT_WORDS, from.four(at));
    digitStarts[digit]++;
  }
}

/** Leaves the end of each column in `ends`. */
function sortByColumn(params: PointParams, count: i32, from: Words, to: Words, ends: Words): void {
  const columnsX = params.columnsX;
  memory.fill(changetype<usize>(ends), 0, 4 * columnsX * params.columnsY);
  for (let at = 0; at < count * POINT_WORDS; at += POINT_WORDS) {
    ends[(from[at + 1] >> COLUMN_SHIFT) * columnsX + (from[at] >> COLUMN_SHIFT)]++;
  }
  toStarts(ends, columnsX * params.columnsY);
  for (let at = 0; at < count * POINT_WORDS; at += POINT_WORDS) {
    const column = (from[at + 1] >> COLUMN_SHIFT) * columnsX + (from[at] >> COLUMN_SHIFT);
    to.setFour(ends[column] * POINT_WORDS, from.four(at));
    ends[column]++;
  }
}

function toStarts(counts: Words, length: i32): void {
  let total = 0;
  for (let i = 0; i < length; i++) {
    const count = counts[i];
    counts[i] = total;
    total += count;
  }
}

/** `from` and `to` may be the same. `starts` comes with the columns' ends, and leaves with their new starts. */
function mergeVoxels(params: PointParams, from: Words, to: Words, starts: Words): i32 {
  const columns = params.columnsX * params.columnsY;
  let read = 0;
  let written = 0;
  for (let column = 0; column < columns; column++) {
    const end = starts[column];
    starts[column] = written;
    while (read < end) {
      const level = from[read * POINT_WORDS + 2] >> VOXEL_SHIFT;
      let levelEnd = read + 1;
      while (levelEnd < end && from[levelEnd * POINT_WORDS + 2] >> VOXEL_SHIFT === level) levelEnd++;
      written = mergeLevel(from, read, levelEnd, to, written);
      read = levelEnd;
    }
  }
  starts[columns] = written;
  return written;
}

/** Merges the points of one column and level, and appends them from the lowest up. Returns the new count. */
function mergeLevel(from: Words, first: i32, end: i32, to: Words, written: i32): i32 {
  const inVoxel = i32x4((1 << VOXEL_SHIFT) - 1, (1 << VOXEL_SHIFT) - 1, (1 << VOXEL_SHIFT) - 1, 0);
  const columnCorner = v128.and(
    from.four(first * POINT_WORDS),
    i32x4(-1 << COLUMN_SHIFT, -1 << COLUMN_SHIFT, -1 << VOXEL_SHIFT, 0),
  );
  const kept = from[first * POINT_WORDS + ATTRIBUTES] & KEPT;
  let present = 0;
  let seenFromAbove = 0;
  for (let at = first * POINT_WORDS; at < end * POINT_WORDS; at += POINT_WORDS) {
    const voxel = ((from[at] >> VOXEL_SHIFT) & 1) | (((from[at + 1] >> VOXEL_SHIFT) & 1) << 1);
    const attributes = from[at + ATTRIBUTES];
    const offset = i32x4.replace_lane(v128.and(from.four(at), inVoxel), 3, 1);
    const earlier = v128.and(sums.four(4 * voxel), i32x4.splat(-((present >> voxel) & 1)));
    sums.setFour(4 * voxel, i32x4.add(earlier, i32x4.mul(offset, i32x4.splat(attributes & WEIGHT_BITS))));
    present |= 1 << voxel;
    seenFromAbove |= i32(!(attributes & UNDERSIDE)) << voxel;
  }

  let count = written;
  for (; present; present &= present - 1) {
    const voxel = ctz(present);
    const weight = sums[4 * voxel + 3];
    const means = f32x4.div(f32x4.convert_i32x4_s(sums.four(4 * voxel)), f32x4.splat(<f32>weight));
    const voxelCorner = i32x4.add(columnCorner, i32x4((voxel & 1) << VOXEL_SHIFT, (voxel >> 1) << VOXEL_SHIFT, 0, 0));
    const attributes = min(weight, MAX_POINT_WEIGHT) | kept | ((seenFromAbove >> voxel) & 1 ? 0 : UNDERSIDE);
    const point = i32x4.replace_lane(
      i32x4.add(voxelCorner, i32x4.trunc_sat_f32x4_s(f32x4.nearest(means))),
      3,
      attributes,
    );
    let place = count++;
    for (; place > written && to[(place - 1) * POINT_WORDS + 2] > i32x4.extract_lane(point, 2); place--) {
      to.setFour(place * POINT_WORDS, to.four((place - 1) * POINT_WORDS));
    }
    to.setFour(place * POINT_WORDS, point);
  }
  return count;
}
