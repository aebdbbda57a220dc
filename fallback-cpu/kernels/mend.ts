// The `mend` stage, which repairs the voxelized ground. Each kernel reads the occupancy in `before` and writes `after`.
// The surfaces that it adds are only candidates: the `edges` stage decides which of their subcells hold the robot.
// Columns near the window's sides stay empty, so that their neighbours always exist.
import { CENTRED, HEIGHT_BITS, NO_SURFACE, OVERHUNG } from '../../engine/layout';
import { columnCount, Words } from './common/words';
import { Params } from './common/params';

/** Where a column has several surfaces within a step of each other, keeps only the highest, preferring centred ones. */
export function mergeSurfaces(params: Params, voxels: Words, before: Words, after: Words): void {
  const columnsX = params.columnsX;
  const columnWords = params.columnWords;
  const margin = marginOf(params);
  const stepLevels = (params.climb >> params.levelShift) + 1;
  const wordEnds = columnWords > 1 ? ~((-1 << stepLevels) & (-1 >>> stepLevels)) : 0;
  memory.fill(changetype<usize>(after), 0, 4 * columnCount(params) * columnWords);
  for (let row = margin; row < params.columnsY - margin; row++) {
    for (let column = row * columnsX + margin; column < (row + 1) * columnsX - margin; column++) {
      for (let word = 0; word < columnWords; word++) {
        const occupied = before[column * columnWords + word];
        // Only a surface with another in the levels around it may lose, and those levels may be in the next word.
        let crowded = wordEnds;
        for (let levels = 1; levels <= stepLevels; levels++) crowded |= (occupied << levels) | (occupied >>> levels);
        after[column * columnWords + word] = occupied & ~crowded;
        for (let bits = occupied & crowded; bits; bits &= bits - 1) {
          const surface = lowestSurface(params, voxels, column, word, bits);
          if (surfaceNear(params, voxels, before, column, surface & HEIGHT_BITS) === surface)
            after[column * columnWords + word] |= bits & -bits;
        }
      }
    }
  }
}

/** Gives surfaces to the holes that the robot may bridge, between edges that are within a step of each other. */
export function bridgeGaps(params: Params, voxels: Words, before: Words, after: Words): void {
  const columnWords = params.columnWords;
  memory.copy(changetype<usize>(after), changetype<usize>(before), 4 * columnCount(params) * columnWords);
  const margin = marginOf(params);
  for (let axis = 0; axis < 2; axis++) {
    const stride = axis ? params.columnsX : 1;
    for (let back = 1; back <= params.bridgeCells; back++) {
      const nearEdges = before.from(-back * stride * columnWords);
      for (let row = margin; row < params.columnsY - margin; row++) {
        const end = ((row + 1) * params.columnsX - margin) * columnWords;
        for (let at = (row * params.columnsX + margin) * columnWords; at < end; at++) {
          for (let bits = nearEdges[at] & ~after[at]; bits; bits &= bits - 1) {
            const column = at / columnWords;
            const here = lowestSurface(params, voxels, column - back * stride, at - column * columnWords, bits);
            if (here & CENTRED)
              bridge(params, voxels, before, after, column, stride, params.bridgeCells + 1 - back, here & HEIGHT_BITS);
          }
        }
      }
    }
  }
}

/** Gives a column a surface halfway between an edge's height and that of the first far edge within so many cells. */
function bridge(
  params: Params,
  voxels: Words,
  before: Words,
  after: Words,
  column: i32,
  stride: i32,
  cells: i32,
  height: i32,
): void {
  for (let ahead = 1; ahead <= cells; ahead++) {
    const far = surfaceNear(params, voxels, before, column + ahead * stride, height);
    if (far === NO_SURFACE || !(far & CENTRED)) continue;
    addSurface(params, voxels, after, column, (height + (far & HEIGHT_BITS)) >> 1);
    return;
  }
}

/**
 * Extends the ground into the cells around it, nearest ground first. That mends steep specks and slanted risers,
 * and gives a span to the free part of a cell whose floor is hidden by a wall or a table's edge. Further out, it gives
 * the parts that overhang the base a height to count from. `rims` is working memory.
 */
export function extendGround(params: Params, voxels: Words, before: Words, after: Words, rims: Words): void {
  const columnWords = params.columnWords;
  memory.copy(changetype<usize>(after), changetype<usize>(before), 4 * columnCount(params) * columnWords);
  const rimCount = listRims(params, before, rims);
  for (let ring = 1; ring <= params.overhangCells; ring++) {
    const flag = ring > params.extensionCells ? OVERHUNG : 0;
    for (let side = 0; side < 8 * ring; side++) {
      const offset = ringOffset(ring, side, params.columnsX);
      const others = before.from(offset * columnWords);
      for (let rim = 0; rim < rimCount; rim++) {
        const first = rims[rim] >> 4;
        for (let lanes = lackingIn(after.four(first), others.four(first)) & rims[rim]; lanes; lanes &= lanes - 1)
          extendInto(params, voxels, after, first + ctz(lanes), offset, others[first + ctz(lanes)], flag);
      }
    }
  }
}

/**
 * Lists the words that lack a voxel which a column around them has, and returns the length of the list. An entry is the
 * first of four words, with a bit for each of them below it.
 */
function listRims(params: Params, occupancy: Words, rims: Words): i32 {
  const columnWords = params.columnWords;
  const rowWords = params.columnsX * columnWords;
  const margin = marginOf(params);
  // Blocks of 3 × 3 columns reach one cell beyond their middles.
  const reach = params.overhangCells - 1;
  let count = 0;
  for (let row = margin; row < params.columnsY - margin; row++) {
    const end = (row + 1) * rowWords - margin * columnWords;
    for (let first = row * rowWords + margin * columnWords; first < end; first += 4) {
      let around = i32x4.splat(0);
      for (let y = -reach; y <= reach; y++) {
        for (let x = -reach; x <= reach; x++)
          around = v128.or(
            around,
            inNine(occupancy.from(first + y * rowWords + x * columnWords), columnWords, rowWords),
          );
      }
      const lanes = lackingIn(occupancy.four(first), around) & ((1 << min(end - first, 4)) - 1);
      rims[count] = (first << 4) | lanes;
      count += i32(lanes !== 0);
    }
  }
  return count;
}

function inNine(middle: Words, alongX: i32, alongY: i32): v128 {
  const southAndNorth = v128.or(inThree(middle.from(-alongY), alongX), inThree(middle.from(alongY), alongX));
  return v128.or(inThree(middle, alongX), southAndNorth);
}

function inThree(middle: Words, stride: i32): v128 {
  return v128.or(middle.four(0), v128.or(middle.four(-stride), middle.four(stride)));
}

/** A bit for each of four words in which `own` lacks a voxel that `others` has. */
function lackingIn(own: v128, others: v128): i32 {
  return i32x4.bitmask(i32x4.eq(v128.andnot(others, own), i32x4.splat(0))) ^ 15;
}

/** Gives a word of `occupancy` the centred surfaces that it lacks of `others`, the same word so many columns away. */
function extendInto(
  params: Params,
  voxels: Words,
  occupancy: Words,
  at: i32,
  offset: i32,
  others: i32,
  flag: i32,
): void {
  const column = params.columnWords === 1 ? at : at / params.columnWords;
  for (let bits = others & ~occupancy[at]; bits; bits &= bits - 1) {
    const surface = lowestSurface(params, voxels, column + offset, at - column * params.columnWords, bits);
    if (surface & CENTRED) addSurface(params, voxels, occupancy, column, (surface & HEIGHT_BITS) | flag);
  }
}

/** The surface at the lowest set bit of one of a column's occupancy words. */
export function lowestSurface(params: Params, voxels: Words, column: i32, word: i32, bits: i32): i32 {
  return voxels[(32 * word + ctz(bits)) * columnCount(params) + column];
}

/** Of a column's surfaces within a step of `height`, the one with the greatest word; or `NO_SURFACE`. */
function surfaceNear(params: Params, voxels: Words, occupancy: Words, column: i32, height: i32): i32 {
  const top = min((height + params.climb) >> params.levelShift, 32 * params.columnWords - 1);
  let best = NO_SURFACE;
  for (let level = max(height - params.climb, 0) >> params.levelShift; level <= top; level++) {
    if (!(occupancy[column * params.columnWords + (level >> 5)] & (1 << level))) continue;
    const surface = voxels[level * columnCount(params) + column];
    if (surface > best && abs((surface & HEIGHT_BITS) - height) <= params.climb) best = surface;
  }
  return best;
}

/** Adds a surface, unless its voxel is taken or the column has ground within a step of it. */
function addSurface(params: Params, voxels: Words, occupancy: Words, column: i32, surface: i32): void {
  const height = surface & HEIGHT_BITS;
  const level = height >> params.levelShift;
  const word = column * params.columnWords + (level >> 5);
  if (occupancy[word] & (1 << level) || surfaceNear(params, voxels, occupancy, column, height) !== NO_SURFACE) return;
  occupancy[word] |= 1 << level;
  voxels[level * columnCount(params) + column] = surface;
}

/** The column offset of one cell of a square ring. `index` runs from the middles of its four sides out to its corners. */
function ringOffset(ring: i32, index: i32, columnsX: i32): i32 {
  const rank = index >> 2;
  const along = rank & 1 ? (rank + 1) >> 1 : -(rank >> 1);
  const offset = index & 1 ? ring * columnsX - along : ring + along * columnsX;
  return index & 2 ? -offset : offset;
}

/** The width of the empty border of the window, in cells. */
function marginOf(params: Params): i32 {
  return max(params.bridgeCells, params.overhangCells);
}
