// Cuts large triangles into pieces of bounded extent.
import { GRADIENT, TRIANGLE_EXTENT, TRIANGLE_WORDS } from '../../engine/layout.ts';
import { NavMeshError } from '../errors.ts';
import type { Point3 } from '../scene.ts';

/** Memory for so many triangles. */
export type Allocate = (triangles: number) => Int32Array;

const MAX_PIECES = 20e6;

/** Writes the pieces from `start` on, in more room if need be, and returns all up to their end. */
export function addPieces(room: Int32Array, start: number, large: Int32Array, allocate: Allocate): Int32Array {
  const cornersAt = (t: number) => [0, 3, 6].map((i) => [large[t + i], large[t + i + 1], large[t + i + 2]] as Point3);
  let expected = 0;
  for (let t = 0; t < large.length; t += TRIANGLE_WORDS) expected += expectedPieces(cornersAt(t));
  if (expected > MAX_PIECES)
    throw tooLarge(`has faces that cover about ${expected.toPrecision(2)} tiles; the limit is ${MAX_PIECES}`);

  let triangles = room;
  let end = start;
  for (let t = 0; t < large.length; t += TRIANGLE_WORDS) {
    // Cutting near zero makes the rounding the same wherever the scene lies.
    const corners = cornersAt(t);
    const base = corners[0].map((value) => value - (value % TRIANGLE_EXTENT));
    const local = corners.map((corner) => corner.map((value, axis) => value - base[axis]) as Point3);
    cut(local, (piece) => {
      for (let fan = 2; fan < piece.length; fan++, end += TRIANGLE_WORDS) {
        if (end === triangles.length) {
          const length = end / TRIANGLE_WORDS + Math.ceil(Math.max(expected, (end - start) / TRIANGLE_WORDS));
          const grown = allocate(length);
          grown.set(triangles);
          triangles = grown;
        }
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

function expectedPieces([a, b, c]: Point3[]): number {
  const [u, v] = [b, c].map((corner) => corner.map((value, axis) => (value - a[axis]) / TRIANGLE_EXTENT));
  const twiceArea = Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]);
  return twiceArea + 2 * (Math.hypot(...u) + Math.hypot(...v));
}

/** Halves a convex polygon along a lattice until every piece is small enough. */
function cut(polygon: Point3[], emit: (piece: Point3[]) => void): void {
  for (let axis = 0; axis < 3; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (const corner of polygon) [low, high] = [Math.min(low, corner[axis]), Math.max(high, corner[axis])];
    if (high - low <= TRIANGLE_EXTENT) continue;

    const plane = Math.round((low + high) / 2 / TRIANGLE_EXTENT) * TRIANGLE_EXTENT;
    const below: Point3[] = [];
    const above: Point3[] = [];
    polygon.forEach((to, i) => {
      const from = polygon.at(i - 1)!;
      if ((from[axis] - plane) * (to[axis] - plane) < 0) {
        const share = (plane - from[axis]) / (to[axis] - from[axis]);
        const crossing = from.map((value, k) => (k === axis ? plane : value + (to[k] - value) * share)) as Point3;
        below.push(crossing);
        above.push(crossing);
      }
      if (to[axis] <= plane) below.push(to);
      if (to[axis] >= plane) above.push(to);
    });
    cut(below, emit);
    cut(above, emit);
    return;
  }
  emit(polygon);
}

export function tooLarge(detail: string): NavMeshError {
  return new NavMeshError(
    'too-large',
    `the scene ${detail}. If it is not in metres, give --scale; else use --bounds or a larger --cell-size`,
  );
}
