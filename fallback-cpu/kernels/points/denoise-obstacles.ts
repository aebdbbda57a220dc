// Seen from above, a noisy wall is a band, and its outermost points would narrow every door. So each obstacle point
// moves toward the mean of its neighbours, but no farther than their own thickness explains. A clean wall, a pole or a
// wire has no thickness, and stays where it is. A point with no neighbour at all may be a stray.
import {
  ATTRIBUTES,
  COLUMN,
  COLUMN_SHIFT,
  GROUND_POINT,
  LOW_POINT,
  OBSTACLE_MARGIN,
  POINT_WORDS,
  ROLE_MARGIN,
  ROLE_SHIFT,
  STRAY_POINT,
  SUSPECT_POINT,
  WEIGHT_BITS,
} from '../../../engine/point-layout';
import { Words } from '../common/words';
import { PointParams, squareRoot } from './common';

/** A point's neighbours are within this distance sideways, and in its own cube of a column or the one above or below. */
const RADIUS = 108;
/** With fewer points than this in the 27 cubes, they are about a column apart, and the radius is wider. */
const FEW_POINTS = 32;
const SPARSE_RADIUS = 160;
/** So wide a neighbourhood may be thick because it holds a corner, so a point moves about 3 cm at most. */
const SPARSE_SHIFT = 40;
/** No point moves by more than this many times the thickness. */
const NOISE_BOUND = 3;
/** A stray has no other point within this many columns, in any direction. */
const STRAY_COLUMNS = OBSTACLE_MARGIN - ROLE_MARGIN;

/** The points of the 27 cubes around, from the corner of the middle one, in arrays of 16-bit numbers. A cube has 8 at most. */
const ROOM = 2 * (27 * 8 + 8);
const nearby = memory.data(4 * ROOM, 16);
const XS: usize = 0;
const YS: usize = ROOM;
const ZS: usize = 2 * ROOM;
const WEIGHTS: usize = 3 * ROOM;
/** For each of the nine columns around, its first point that is not too low. Cubes are taken from the lowest up. */
const cursors = changetype<Words>(memory.data(4 * 9, 16));

export function denoiseObstacles(
  params: PointParams,
  pointStarts: Words,
  points: Words,
  roles: Words,
  obstacles: Words,
): void {
  const columnsX = params.columnsX;
  for (let row = OBSTACLE_MARGIN; row < params.columnsY - OBSTACLE_MARGIN; row++) {
    for (let place = OBSTACLE_MARGIN; place < columnsX - OBSTACLE_MARGIN; place++) {
      const column = row * columnsX + place;
      let cube = -1;
      let count = 0;
      for (let point = pointStarts[column], end = pointStarts[column + 1]; point < end; point++) {
        const result = obstacles.from(point * POINT_WORDS);
        result.setFour(0, roles.four(point * POINT_WORDS));
        const role = result[ATTRIBUTES] >> ROLE_SHIFT;
        if (role < GROUND_POINT) continue;

        for (let i = 0; cube < 0 && i < 9; i++) cursors[i] = pointStarts[column + (i / 3 - 1) * columnsX + (i % 3) - 1];
        const ownCube = points[point * POINT_WORDS + 2] >> COLUMN_SHIFT;
        if (ownCube !== cube) count = gather(params, pointStarts, points, roles, place, row, ownCube);
        cube = ownCube;

        const isLone = !denoise(count, result);
        const mayBeStray = isLone && role === SUSPECT_POINT && params.dropsStrays !== 0;
        if (mayBeStray && isAlone(params, pointStarts, roles, column, point))
          result[ATTRIBUTES] = STRAY_POINT << ROLE_SHIFT;
      }
    }
  }
}

/** Fills `nearby`, and pads it with weightless points. Returns the bytes used in each of its arrays. */
function gather(params: PointParams, starts: Words, points: Words, roles: Words, place: i32, row: i32, cube: i32): i32 {
  const bottom = (cube - 1) * COLUMN;
  const top = (cube + 2) * COLUMN;
  let at = nearby;
  for (let i = 0; i < 9; i++) {
    const end = starts[(row + i / 3 - 1) * params.columnsX + place + (i % 3)];
    let other = cursors[i];
    while (other < end && points[other * POINT_WORDS + 2] < bottom) other++;
    cursors[i] = other;
    for (; other < end && points[other * POINT_WORDS + 2] < top; other++) {
      const point = points.from(other * POINT_WORDS);
      store<i16>(at, point[0] - place * COLUMN, XS);
      store<i16>(at, point[1] - row * COLUMN, YS);
      store<i16>(at, point[2] - cube * COLUMN, ZS);
      store<i16>(at, point[ATTRIBUTES] & WEIGHT_BITS, WEIGHTS);
      at += roles[other * POINT_WORDS + ATTRIBUTES] >> ROLE_SHIFT >= GROUND_POINT ? 2 : 0;
    }
  }
  v128.store(at, i16x8.splat(0), WEIGHTS);
  return <i32>(at - nearby);
}

/** Moves a point. Returns whether it has any neighbour, or was measured more than once. */
function denoise(bytes: i32, point: Words): bool {
  const x = point[0] & (COLUMN - 1);
  const y = point[1] & (COLUMN - 1);
  const own = meanAround(bytes, x, y, true);
  const weight = i32x4.extract_lane(own, 2);
  const thickness = i32x4.extract_lane(own, 3);
  if (!thickness) return weight > 1;

  let shiftX = i32x4.extract_lane(own, 0);
  let shiftY = i32x4.extract_lane(own, 1);
  // A point far out in the noise sees only the near side of its wall, and finds much more on a second look.
  if (shiftX * shiftX + shiftY * shiftY > thickness * thickness) {
    const next = meanAround(bytes, x + shiftX, y + shiftY, false);
    if (2 * i32x4.extract_lane(next, 2) > 3 * weight) {
      shiftX += i32x4.extract_lane(next, 0);
      shiftY += i32x4.extract_lane(next, 1);
    }
  }
  const distance = max(squareRoot(shiftX * shiftX + shiftY * shiftY), 1);
  const allowed = min(min(distance, NOISE_BOUND * thickness), bytes < 2 * FEW_POINTS ? SPARSE_SHIFT : COLUMN);
  point[0] += (shiftX * allowed) / distance;
  point[1] += (shiftY * allowed) / distance;
  return true;
}

/** Of the points within `RADIUS` of a place: the x and y of their mean from there, their weight, and their thickness. */
function meanAround(bytes: i32, x: i32, y: i32, wantsThickness: bool): v128 {
  const one = i16x8.splat(1);
  const radius = bytes < 2 * FEW_POINTS ? SPARSE_RADIUS : RADIUS;
  const far = i16x8.splat(180);
  let weights = i32x4.splat(0);
  let sumX = weights;
  let sumY = weights;
  let sumZ = weights;
  let sumXX = weights;
  let sumXY = weights;
  let sumYY = weights;
  let sumZZ = weights;
  for (let at = nearby; at < nearby + bytes; at += 16) {
    const dx = i16x8.sub(v128.load(at, XS), i16x8.splat(<i16>x));
    const dy = i16x8.sub(v128.load(at, YS), i16x8.splat(<i16>y));
    const nearX = i16x8.min_u(i16x8.abs(dx), far);
    const nearY = i16x8.min_u(i16x8.abs(dy), far);
    const isNear = i16x8.le_u(
      i16x8.add(i16x8.mul(nearX, nearX), i16x8.mul(nearY, nearY)),
      i16x8.splat(<i16>(radius * radius)),
    );
    const weight = v128.and(v128.load(at, WEIGHTS), isNear);
    weights = i32x4.add(weights, i32x4.dot_i16x8_s(weight, one));
    sumX = i32x4.add(sumX, i32x4.dot_i16x8_s(weight, dx));
    sumY = i32x4.add(sumY, i32x4.dot_i16x8_s(weight, dy));
    if (!wantsThickness) continue;
    const z = v128.load(at, ZS);
    sumZ = i32x4.add(sumZ, i32x4.dot_i16x8_s(weight, z));
    sumXX = i32x4.add(sumXX, i32x4.dot_i16x8_s(i16x8.mul(weight, dx), dx));
    sumXY = i32x4.add(sumXY, i32x4.dot_i16x8_s(i16x8.mul(weight, dx), dy));
    sumYY = i32x4.add(sumYY, i32x4.dot_i16x8_s(i16x8.mul(weight, dy), dy));
    sumZZ = i32x4.add(sumZZ, i32x4.dot_i16x8_s(i16x8.mul(weight, z), z));
  }
  const weight = max(total(weights), 1);
  const meanX = total(sumX) / weight;
  const meanY = total(sumY) / weight;
  if (!wantsThickness) return i32x4(meanX, meanY, weight, 0);

  const varianceX = spread(total(sumXX), total(sumX), total(sumX), weight);
  const varianceY = spread(total(sumYY), total(sumY), total(sumY), weight);
  const varianceZ = spread(total(sumZZ), total(sumZ), total(sumZ), weight);
  const covariance = spread(total(sumXY), total(sumX), total(sumY), weight);
  const difference = varianceX - varianceY;
  // A wall is thin across itself, by the lesser eigenvalue of the covariance, and a table top is thin in z.
  const across = (varianceX + varianceY - squareRoot(difference * difference + 4 * covariance * covariance)) >> 1;
  return i32x4(meanX, meanY, weight, squareRoot(max(min(across, varianceZ), 0)));
}

/** A covariance, from the weighted sums of a product and of its factors. Dividing first keeps it within 32 bits. */
function spread(products: i32, sumA: i32, sumB: i32, weight: i32): i32 {
  const meanA = sumA / weight;
  return (products - meanA * sumB - (sumA - meanA * weight) * (sumB / weight)) / weight;
}

function total(lanes: v128): i32 {
  const halves = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

function isAlone(params: PointParams, starts: Words, roles: Words, column: i32, point: i32): bool {
  const z = roles[point * POINT_WORDS + 2];
  for (let dy = -STRAY_COLUMNS; dy <= STRAY_COLUMNS; dy++) {
    const middle = column + dy * params.columnsX;
    for (let other = starts[middle - STRAY_COLUMNS]; other < starts[middle + STRAY_COLUMNS + 1]; other++) {
      if (other === point || roles[other * POINT_WORDS + ATTRIBUTES] >> ROLE_SHIFT === LOW_POINT) continue;
      if (abs(roles[other * POINT_WORDS + 2] - z) <= STRAY_COLUMNS * COLUMN) return false;
    }
  }
  return true;
}
