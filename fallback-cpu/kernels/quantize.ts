// Where metres become integers. This runs on the CPU for every backend, since it needs double precision.
import { GRADIENT, GRADIENT_SHIFT, STEEP, TRIANGLE_EXTENT, TRIANGLE_WORDS } from '../../engine/layout';
import { Words } from './common/words';

const VERTEX_BYTES = 24;

/** Writes the least x, y and z, then the greatest. Returns whether all are finite. */
export function measureBounds(vertexCount: i32, positions: usize, bounds: usize): bool {
  let low = f64x2.splat(Infinity);
  let high = f64x2.splat(-Infinity);
  let lowZ = low;
  let highZ = high;
  let notFinite = f64x2.splat(0);
  for (let at = positions, end = positions + <usize>vertexCount * VERTEX_BYTES; at < end; at += VERTEX_BYTES) {
    const xy = v128.load(at);
    const z = v128.load64_splat(at, 16);
    low = f64x2.pmin(low, xy);
    high = f64x2.pmax(high, xy);
    lowZ = f64x2.pmin(lowZ, z);
    highZ = f64x2.pmax(highZ, z);
    // x − x is zero for a finite x, and NaN for any other.
    notFinite = v128.or(notFinite, v128.or(f64x2.sub(xy, xy), f64x2.sub(z, z)));
  }
  v128.store(bounds, low);
  v128.store64_lane(bounds, lowZ, 0, 16);
  v128.store(bounds, high, 24);
  v128.store64_lane(bounds, highZ, 0, 40);
  return !v128.any_true(notFinite);
}

/** Writes the least and the greatest of some indices, taken as unsigned. */
export function indexRange(indexCount: i32, indices: Words, range: Words): void {
  let low = i32x4.splat(indices[0]);
  let high = low;
  for (let i = 0; i < indexCount; i += 3) {
    const triangle = i32x4.shuffle(indices.four(i), indices.four(i), 0, 1, 2, 2);
    low = i32x4.min_u(low, triangle);
    high = i32x4.max_u(high, triangle);
  }
  range[0] = min<u32>(i32x4.extract_lane(low, 0), min<u32>(i32x4.extract_lane(low, 1), i32x4.extract_lane(low, 2)));
  range[1] = max<u32>(i32x4.extract_lane(high, 0), max<u32>(i32x4.extract_lane(high, 1), i32x4.extract_lane(high, 2)));
}

/**
 * Rounds each triangle, and appends it to `small`, or to `large` if it must be cut. Returns the number of small ones.
 * `scale` is units a metre, and the origin is in units. `maxSlopeSquared` is the square of the slope's tangent. `ground` is
 * a box, as two corners of four words each, which is widened to hold the walkable faces.
 */
export function quantize(
  triangleCount: i32,
  firstVertex: i32,
  scale: f64,
  originX: f64,
  originY: f64,
  originZ: f64,
  maxSlopeSquared: f64,
  positions: usize,
  indices: Words,
  small: Words,
  large: Words,
  ground: Words,
): i32 {
  let smallCount = 0;
  for (let t = 0; t < triangleCount; t++) {
    const triangle = small.from(smallCount * TRIANGLE_WORDS);
    const a = positions + <usize>(indices[3 * t] - firstVertex) * VERTEX_BYTES;
    const b = positions + <usize>(indices[3 * t + 1] - firstVertex) * VERTEX_BYTES;
    const c = positions + <usize>(indices[3 * t + 2] - firstVertex) * VERTEX_BYTES;
    const p = rounded(a, scale, f64x2(originX, originY), originZ);
    const q = rounded(b, scale, f64x2(originX, originY), originZ);
    const r = rounded(c, scale, f64x2(originX, originY), originZ);
    triangle.setFour(0, p);
    triangle.setFour(3, q);
    triangle.setFour(6, r);
    const gradient = gradientOf(a, b, c, maxSlopeSquared);
    triangle[GRADIENT] = gradient;

    const low = i32x4.min_s(p, i32x4.min_s(q, r));
    const high = i32x4.max_s(p, i32x4.max_s(q, r));
    const isSteep = i32x4.splat(-i32(gradient === STEEP));
    ground.setFour(0, i32x4.min_u(ground.four(0), v128.or(low, isSteep)));
    ground.setFour(4, i32x4.max_s(ground.four(4), v128.or(high, isSteep)));
    const extent = i32x4.sub(high, low);
    if (!v128.any_true(i32x4.gt_s(extent, i32x4.splat(TRIANGLE_EXTENT)))) smallCount++;
    else
      for (let word = 0; word < TRIANGLE_WORDS; word++)
        large[(t - smallCount) * TRIANGLE_WORDS + word] = triangle[word];
  }
  return smallCount;
}

/** A vertex in whole units, as x, y, z and z again. */
function rounded(vertex: usize, scale: f64, originXY: v128, originZ: f64): v128 {
  const xy = wholeFrom(f64x2.mul(v128.load(vertex), f64x2.splat(scale)), originXY);
  const z = wholeFrom(f64x2.mul(v128.load64_splat(vertex, 16), f64x2.splat(scale)), f64x2.splat(originZ));
  return i32x4.shuffle(xy, z, 0, 2, 4, 6);
}

/** The nearest integers less `zero`, in the low half of each lane: adding 1.5 · 2⁵² moves an integer's bits there. */
export function wholeFrom(values: v128, zero: v128): v128 {
  const whole = f64x2.sub(f64x2.floor(f64x2.add(values, f64x2.splat(0.5))), zero);
  return f64x2.add(whole, f64x2.splat(1.5 * 4503599627370496.0));
}

/** A triangle's packed gradient, or `STEEP`. The slope is judged before rounding, which would tilt a small triangle. */
function gradientOf(a: usize, b: usize, c: usize, maxSlopeSquared: f64): i32 {
  const ux = load<f64>(b) - load<f64>(a);
  const uy = load<f64>(b, 8) - load<f64>(a, 8);
  const uz = load<f64>(b, 16) - load<f64>(a, 16);
  const vx = load<f64>(c) - load<f64>(a);
  const vy = load<f64>(c, 8) - load<f64>(a, 8);
  const vz = load<f64>(c, 16) - load<f64>(a, 16);
  const nx = uy * vz - uz * vy;
  const ny = uz * vx - ux * vz;
  const nz = ux * vy - uy * vx;
  const slopes = wholeFrom(f64x2.mul(f64x2(nx, ny), f64x2.splat(<f64>-(1 << GRADIENT_SHIFT) / nz)), f64x2.splat(0));
  const gradient = (i32x4.extract_lane(slopes, 0) & 0xffff) | (i32x4.extract_lane(slopes, 2) << 16);
  // Without a branch, which a scan's mix of floors and walls would keep mispredicting.
  return STEEP ^ ((gradient ^ STEEP) & -(i32(nz > 0) & i32(nx * nx + ny * ny <= maxSlopeSquared * nz * nz)));
}
