// Splits large triangles into pieces of bounded extent, so that the kernels' products fit in 32 bits and no kernel
// invocation runs long. The cuts lie on a lattice that belongs to the world, so a piece is the same in every build.
import { CELL, GRADIENT, TRIANGLE_EXTENT, TRIANGLE_WORDS } from '../../../engine/layout.ts';
import { type Bounds, boundsFrom, boundsOf, overlap, type Point3 } from '../../base/bounds.ts';
import { NavMeshError } from '../../base/errors.ts';

/** Memory for so many triangles. */
export type Allocate = (triangles: number) => Int32Array;

export interface SplitOptions {
  allocate: Allocate;
  /** Pieces that miss this box, in the triangles' own units, are never made. */
  within?: Bounds;
  /** Told the area of the large triangles, in cells, before any is split. It may throw. */
  onArea?(cells: number): void;
}

/** The corners of a convex, flat part of a triangle. */
type Piece = Point3[];

const MAX_PIECES = 20e6;

/** Writes the pieces from `start` on, in more room if need be, and returns all up to their end. */
export function addSplitTriangles(
  room: Int32Array,
  start: number,
  large: Int32Array,
  { allocate, within, onArea }: SplitOptions,
): Int32Array {
  const { cells, pieces: expected } = estimateWork(large, within);
  if (expected > MAX_PIECES) {
    throw tooLarge(`has faces whose area is about ${expected.toPrecision(2)} half tiles; the limit is ${MAX_PIECES}`);
  }
  onArea?.(cells);

  let triangles = room;
  let end = start;
  const grow = () => {
    const made = (end - start) / TRIANGLE_WORDS;
    const grown = allocate(end / TRIANGLE_WORDS + Math.ceil(Math.max(expected, made, 1)));
    grown.set(triangles);
    triangles = grown;
  };

  for (let t = 0; t < large.length; t += TRIANGLE_WORDS) {
    // Cutting near zero makes the rounding the same wherever the scene lies.
    const corners = cornersAt(large, t);
    const base = corners[0].map((value) => value - (value % TRIANGLE_EXTENT));
    const local = corners.map((corner) => corner.map((value, axis) => value - base[axis]) as Point3);
    const wanted = within && boundsFrom((axis) => [within.min[axis] - base[axis], within.max[axis] - base[axis]]);
    split(local, wanted, (piece) => {
      for (let fan = 2; fan < piece.length; fan++, end += TRIANGLE_WORDS) {
        if (end === triangles.length) grow();
        for (let axis = 0; axis < 3; axis++) {
          triangles[end + axis] = Math.round(piece[0][axis]) + base[axis];
          triangles[end + 3 + axis] = Math.round(piece[fan - 1][axis]) + base[axis];
          triangles[end + 6 + axis] = Math.round(piece[fan][axis]) + base[axis];
        }
        triangles[end + GRADIENT] = large[t + GRADIENT];
      }
    });
  }
  return triangles.subarray(0, end);
}

export function tooLarge(detail: string): NavMeshError {
  return new NavMeshError(
    'too-large',
    `the scene ${detail}. If it is not in metres, give --scale; else use --bounds or a larger --cell-size`,
  );
}

function cornersAt(triangles: Int32Array, t: number): Piece {
  return [t, t + 3, t + 6].map((at) => [triangles[at], triangles[at + 1], triangles[at + 2]]);
}

/** The area that is wanted, in cells, and about how many pieces it makes: two a square, and more along the edges. */
function estimateWork(large: Int32Array, within?: Bounds): { cells: number; pieces: number } {
  let twiceArea = 0;
  let edges = 0;
  for (let t = 0; t < large.length; t += TRIANGLE_WORDS) {
    const [first, ...others] = within ? clipTo(cornersAt(large, t), within) : cornersAt(large, t);
    const spokes = others.map((corner) => corner.map((value, axis) => value - first[axis]));
    for (let i = 1; i < spokes.length; i++) {
      const u = spokes[i - 1];
      const v = spokes[i];
      twiceArea += Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]);
      edges += Math.hypot(...u) + Math.hypot(...v);
    }
  }
  return { cells: twiceArea / 2 / CELL ** 2, pieces: twiceArea / TRIANGLE_EXTENT ** 2 + (2 * edges) / TRIANGLE_EXTENT };
}

function clipTo(piece: Piece, { min, max }: Bounds): Piece {
  let rest = piece;
  for (let axis = 0; axis < 3; axis++) {
    rest = cutAt(rest, axis, min[axis]).above;
    rest = cutAt(rest, axis, max[axis]).below;
  }
  return rest;
}

/** Halves a piece along the lattice until every part is small enough. */
function split(piece: Piece, wanted: Bounds | undefined, emit: (piece: Piece) => void): void {
  if (wanted && !overlap(boundsOf(piece.flat()), wanted)) return;
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (const corner of piece) {
      low = Math.min(low, corner[axis]);
      high = Math.max(high, corner[axis]);
    }
    const plane = Math.round((low + high) / 2 / TRIANGLE_EXTENT) * TRIANGLE_EXTENT;
    // A piece that is too long only by a rounding error may have its plane at one end, where a cut takes nothing off.
    if (high - low <= TRIANGLE_EXTENT || plane <= low || plane >= high) continue;
    const { below, above } = cutAt(piece, axis, plane);
    split(below, wanted, emit);
    split(above, wanted, emit);
    return;
  }
  emit(piece);
}

function cutAt(piece: Piece, axis: number, plane: number): { below: Piece; above: Piece } {
  const below: Piece = [];
  const above: Piece = [];
  piece.forEach((to, i) => {
    const from = piece.at(i - 1)!;
    if ((from[axis] - plane) * (to[axis] - plane) < 0) {
      const share = (plane - from[axis]) / (to[axis] - from[axis]);
      const crossing = from.map((value, k) => (k === axis ? plane : value + (to[k] - value) * share)) as Point3;
      below.push(crossing);
      above.push(crossing);
    }
    if (to[axis] <= plane) below.push(to);
    if (to[axis] >= plane) above.push(to);
  });
  return { below, above };
}
