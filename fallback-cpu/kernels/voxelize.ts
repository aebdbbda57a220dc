// The `voxelize` stage. Each SIMD lane works on one of four cells in a row. Voxels are never cleared: one means something
// only while its bit in `occupancy` is set.
import {
  CELL,
  CELL_SHIFT,
  CENTRED,
  GRADIENT,
  GRADIENT_SHIFT,
  HALF_CELL,
  STEEP,
  TRIANGLE_WORDS,
} from '../../engine/layout';
import { Params } from './common/params';
import { highCorner, lowCorner } from './common/triangles';
import { columnCount, Words } from './common/words';

const LANES = i32x4(0, 1, 2, 3);
/** Where a vector is put to read its lanes one by one. */
const lanesOf = changetype<Words>(memory.data(16, 16));

/** Leaves a surface in every cell that a walkable triangle overlaps, at its height over the cell's centre. */
export function voxelize(params: Params, triangleCount: i32, triangles: Words, voxels: Words, occupancy: Words): void {
  for (let t = 0; t < triangleCount; t++) {
    const triangle = triangles.from(t * TRIANGLE_WORDS);
    if (triangle[GRADIENT] !== STEEP) voxelizeTriangle(params, triangle, voxels, occupancy);
  }
}

function voxelizeTriangle(params: Params, triangle: Words, voxels: Words, occupancy: Words): void {
  const low = lowCorner(params, triangle);
  const high = highCorner(params, triangle);
  const bottom = i32x4.shuffle(low, low, 2, 2, 2, 2);
  const top = i32x4.shuffle(high, high, 2, 2, 2, 2);
  const west = max(i32x4.extract_lane(low, 0) >> CELL_SHIFT, 0);
  const east = min((i32x4.extract_lane(high, 0) - 1) >> CELL_SHIFT, params.columnsX - 1);
  const north = min((i32x4.extract_lane(high, 1) - 1) >> CELL_SHIFT, params.columnsY - 1);
  const level = i32x4.extract_lane(low, 2) >> params.levelShift;
  const isInOneLevel = level === i32x4.extract_lane(high, 2) >> params.levelShift && <u32>level < 32;
  const a = triangle;
  const b = triangle.from(3);
  const c = triangle.from(6);

  for (let row = max(i32x4.extract_lane(low, 1) >> CELL_SHIFT, 0); row <= north; row++) {
    const y = params.originY + row * CELL + HALF_CELL;
    for (let first = west; first <= east; first += 4) {
      const cells = i32x4.add(i32x4.splat(first), LANES);
      const xs = i32x4.add(i32x4.shl(cells, CELL_SHIFT), i32x4.splat(params.originX + HALF_CELL));
      const ab = edgeFunction(a, b, xs, y);
      const bc = edgeFunction(b, c, xs, y);
      const ca = edgeFunction(c, a, xs, y);
      const lengthAB = lengthOf(a, b);
      const lengthBC = lengthOf(b, c);
      const lengthCA = lengthOf(c, a);
      // From a cell's centre to its best corner, an edge function grows by half a cell times the edge's length.
      const outside = anyNegative(
        ab,
        bc,
        ca,
        HALF_CELL * lengthAB - 1,
        HALF_CELL * lengthBC - 1,
        HALF_CELL * lengthCA - 1,
      );
      const missed = v128.or(outside, i32x4.gt_s(cells, i32x4.splat(east)));
      // One unit of slack keeps a centre from falling into the hairline between two rounded triangles.
      const offCentre = anyNegative(ab, bc, ca, lengthAB, lengthBC, lengthCA);
      const heights = i32x4.min_s(i32x4.max_s(heightsAt(params, triangle, xs, y), bottom), top);
      const surfaces = v128.or(heights, v128.andnot(i32x4.splat(CENTRED), offCentre));
      const column = row * params.columnsX + first;
      if (isInOneLevel && params.columnWords === 1)
        addAtOnce(params, surfaces, missed, column, level, voxels, occupancy);
      else addOneByOne(params, surfaces, missed, column, voxels, occupancy);
    }
  }
}

/** It is negative on the outer side of the edge. */
function edgeFunction(from: Words, to: Words, xs: v128, y: i32): v128 {
  const alongX = i32x4.mul(i32x4.splat(to[1] - from[1]), i32x4.sub(xs, i32x4.splat(from[0])));
  return i32x4.sub(i32x4.splat((to[0] - from[0]) * (y - from[1])), alongX);
}

/** Along x plus along y. */
function lengthOf(from: Words, to: Words): i32 {
  return abs(to[0] - from[0]) + abs(to[1] - from[1]);
}

/** All ones in each lane where one of three functions is negative even with its slack. */
function anyNegative(a: v128, b: v128, c: v128, slackA: i32, slackB: i32, slackC: i32): v128 {
  const firstTwo = v128.or(i32x4.add(a, i32x4.splat(slackA)), i32x4.add(b, i32x4.splat(slackB)));
  return i32x4.shr_s(v128.or(firstTwo, i32x4.add(c, i32x4.splat(slackC))), 31);
}

/** As `heightAt`, for four values of x. */
function heightsAt(params: Params, triangle: Words, xs: v128, y: i32): v128 {
  const gradient = triangle[GRADIENT];
  const alongX = i32x4.mul(i32x4.splat((gradient << 16) >> 16), i32x4.sub(xs, i32x4.splat(triangle[0])));
  const rises = i32x4.add(alongX, i32x4.splat((gradient >> 16) * (y - triangle[1]) + (1 << (GRADIENT_SHIFT - 1))));
  return i32x4.add(i32x4.splat(triangle[2] - params.originZ), i32x4.shr_s(rises, GRADIENT_SHIFT));
}

/** For columns of one word. The lanes that were missed get back what they had. */
function addAtOnce(
  params: Params,
  surfaces: v128,
  missed: v128,
  column: i32,
  level: i32,
  voxels: Words,
  occupancy: Words,
): void {
  const bit = i32x4.splat(1 << level);
  const voxel = level * columnCount(params) + column;
  const earlier = v128.and(voxels.four(voxel), i32x4.eq(v128.and(occupancy.four(column), bit), bit));
  voxels.setFour(voxel, v128.bitselect(voxels.four(voxel), i32x4.max_s(surfaces, earlier), missed));
  occupancy.setFour(column, v128.or(occupancy.four(column), v128.andnot(bit, missed)));
}

function addOneByOne(params: Params, surfaces: v128, missed: v128, first: i32, voxels: Words, occupancy: Words): void {
  lanesOf.setFour(0, surfaces);
  for (let lanes = i32x4.bitmask(missed) ^ 15; lanes; lanes &= lanes - 1) {
    const surface = lanesOf[ctz(lanes)];
    addVoxel(params, first + ctz(lanes), surface & ~CENTRED, surface & CENTRED, voxels, occupancy);
  }
}

/** `flag` is `CENTRED` or 0. A height outside the window is left out. */
export function addVoxel(params: Params, column: i32, height: i32, flag: i32, voxels: Words, occupancy: Words): void {
  const level = height >> params.levelShift;
  if (<u32>level >= <u32>(32 * params.columnWords)) return;
  const word = column * params.columnWords + (level >> 5);
  const voxel = level * columnCount(params) + column;
  voxels[voxel] = max(height | flag, select(voxels[voxel], 0, occupancy[word] & (1 << level)));
  occupancy[word] |= 1 << level;
}
