// Splits large triangles into pieces of bounded extent, so that the kernels' products fit in 32 bits and no kernel
// invocation runs long. The cuts lie on a lattice that belongs to the world, so a piece is the same in every build.
//
// A piece is a convex, flat part of a triangle. Pieces are kept on a stack, on which cutting one makes the next two. Each
// has the address of its end and then its corners, with x, y and z in the lanes of two vectors.
import { GRADIENT, TRIANGLE_EXTENT, TRIANGLE_WORDS } from '../../engine/layout';
import { growTo } from './common/arena';
import { Words } from './common/words';
import { wholeFrom } from './quantize';

const CORNER_BYTES = 32;
/** A piece has at most 9 corners, and a few more by rounding. */
const PIECE_BYTES = 16 * CORNER_BYTES;

/** The state of a run of `splitTriangles`. The host writes the box, as six doubles, and reads the next two. */
@unmanaged
@final
export class Splitting {
  /** Pieces that miss this box are never made. */
  lowX: f64;
  lowY: f64;
  lowZ: f64;
  highX: f64;
  highY: f64;
  highZ: f64;
  /** From `measureTriangles`: twice the area in the box, and the length of the edges there. */
  twiceArea: f64;
  edges: f64;
  /** A point of the lattice near the triangle. Cutting near zero makes the rounding the same wherever the scene lies. */
  base: v128;
  gradient: i32;
  output: Words;
  written: i32;

  @inline low(axis: i32): f64 {
    return load<f64>(changetype<usize>(this) + 8 * axis) - this.baseAlong(axis);
  }

  @inline high(axis: i32): f64 {
    return load<f64>(changetype<usize>(this) + 8 * axis, offsetof<Splitting>('highX')) - this.baseAlong(axis);
  }

  @inline baseAlong(axis: i32): f64 {
    return load<i32>(changetype<usize>(this) + 4 * axis, offsetof<Splitting>('base'));
  }
}

export function measureTriangles(
  state: Splitting,
  triangleCount: i32,
  triangles: Words,
  isClipped: bool,
  stack: usize,
): void {
  for (let t = 0; t < triangleCount; t++) {
    let piece = loadTriangle(state, triangles.from(t * TRIANGLE_WORDS), stack);
    for (let axis = 0; isClipped && axis < 3; axis++) {
      cut(piece, axis, state.low(axis));
      cut(piece + PIECE_BYTES, axis, state.high(axis));
      piece += 3 * PIECE_BYTES;
    }
    const first = piece + CORNER_BYTES;
    for (let corner = first + 2 * CORNER_BYTES; corner < endOf(piece); corner += CORNER_BYTES) {
      const ux = along(corner - CORNER_BYTES, 0) - along(first, 0);
      const uy = along(corner - CORNER_BYTES, 1) - along(first, 1);
      const uz = along(corner - CORNER_BYTES, 2) - along(first, 2);
      const vx = along(corner, 0) - along(first, 0);
      const vy = along(corner, 1) - along(first, 1);
      const vz = along(corner, 2) - along(first, 2);
      state.twiceArea += lengthOf(uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx);
      state.edges += lengthOf(ux, uy, uz) + lengthOf(vx, vy, vz);
    }
  }
}

/** Writes the pieces as triangles to `pieces`, the last buffer, which grows as need be. Returns how many there are. */
export function splitTriangles(
  state: Splitting,
  triangleCount: i32,
  triangles: Words,
  stack: usize,
  pieces: Words,
): i32 {
  state.output = pieces;
  state.written = 0;
  for (let t = 0; t < triangleCount; t++) split(state, loadTriangle(state, triangles.from(t * TRIANGLE_WORDS), stack));
  return state.written;
}

function loadTriangle(state: Splitting, triangle: Words, piece: usize): usize {
  state.base = v128.and(triangle.four(0), i32x4.splat(-TRIANGLE_EXTENT));
  state.gradient = triangle[GRADIENT];
  store<usize>(piece, piece + 4 * CORNER_BYTES);
  for (let i = 0; i < 3; i++) {
    const local = i32x4.sub(triangle.four(3 * i), state.base);
    const corner = piece + (i + 1) * CORNER_BYTES;
    v128.store(corner, f64x2.convert_low_i32x4_s(local));
    v128.store(corner, f64x2.convert_low_i32x4_s(i32x4.shuffle(local, local, 2, 2, 2, 2)), 16);
  }
  return piece;
}

/** Halves a piece along the lattice until every part is small enough. */
function split(state: Splitting, piece: usize): void {
  for (let axis = 0; axis < 3; axis++) {
    let lows = f64x2.splat(Infinity);
    let highs = f64x2.splat(-Infinity);
    for (let corner = piece + CORNER_BYTES, end = endOf(piece); corner < end; corner += CORNER_BYTES) {
      lows = f64x2.pmin(lows, v128.load64_splat(corner + 8 * axis));
      highs = f64x2.pmax(highs, v128.load64_splat(corner + 8 * axis));
    }
    const low = f64x2.extract_lane(lows, 0);
    const high = f64x2.extract_lane(highs, 0);
    if (high < state.low(axis) || low > state.high(axis)) return;
    if (high - low <= TRIANGLE_EXTENT) continue;
    const plane = floor((low + high) * (0.5 / TRIANGLE_EXTENT) + 0.5) * TRIANGLE_EXTENT;
    // A piece that is too long only by a rounding error may have its plane at one end, where a cut takes nothing off.
    if (plane <= low || plane >= high) continue;
    cut(piece, axis, plane);
    split(state, piece + 2 * PIECE_BYTES);
    split(state, piece + PIECE_BYTES);
    return;
  }
  writeFan(state, piece);
}

/** The next piece gets what is above the plane, and the one after that what is below. */
function cut(piece: usize, axis: i32, plane: f64): void {
  let above = piece + PIECE_BYTES + CORNER_BYTES;
  let below = above + PIECE_BYTES;
  for (
    let to = piece + CORNER_BYTES, end = endOf(piece), from = end - CORNER_BYTES;
    to < end;
    from = to, to += CORNER_BYTES
  ) {
    const start = along(from, axis);
    const finish = along(to, axis);
    if ((start - plane) * (finish - plane) < 0) {
      const share = f64x2.splat((plane - start) / (finish - start));
      for (let half = 0; half < CORNER_BYTES; half += 16) {
        const run = f64x2.sub(v128.load(to + half), v128.load(from + half));
        v128.store(below + half, f64x2.add(v128.load(from + half), f64x2.mul(run, share)));
        v128.store(above + half, v128.load(below + half));
      }
      store<f64>(below + 8 * axis, plane);
      store<f64>(above + 8 * axis, plane);
      below += CORNER_BYTES;
      above += CORNER_BYTES;
    }
    copyCorner(below, to);
    copyCorner(above, to);
    below += CORNER_BYTES * i32(finish <= plane);
    above += CORNER_BYTES * i32(finish >= plane);
  }
  store<usize>(piece + PIECE_BYTES, above);
  store<usize>(piece + 2 * PIECE_BYTES, below);
}

function writeFan(state: Splitting, piece: usize): void {
  const first = piece + CORNER_BYTES;
  for (let corner = first + 2 * CORNER_BYTES; corner < endOf(piece); corner += CORNER_BYTES) {
    const triangle = state.output.from(TRIANGLE_WORDS * state.written++);
    growTo(changetype<usize>(triangle.from(TRIANGLE_WORDS)));
    triangle.setFour(0, i32x4.add(rounded(first), state.base));
    triangle.setFour(3, i32x4.add(rounded(corner - CORNER_BYTES), state.base));
    triangle.setFour(6, i32x4.add(rounded(corner), state.base));
    triangle[GRADIENT] = state.gradient;
  }
}

function rounded(corner: usize): v128 {
  const zero = f64x2.splat(0);
  return i32x4.shuffle(wholeFrom(v128.load(corner), zero), wholeFrom(v128.load(corner, 16), zero), 0, 2, 4, 6);
}

function endOf(piece: usize): usize {
  return load<usize>(piece);
}

function along(corner: usize, axis: i32): f64 {
  return load<f64>(corner + 8 * axis);
}

function copyCorner(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
}

function lengthOf(x: f64, y: f64, z: f64): f64 {
  return sqrt(x * x + y * y + z * z);
}
