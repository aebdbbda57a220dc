// Cuts a polygon in space into triangles, by ear clipping in the plane that fits it.
import earcut from 'earcut';

type Vector = number[];

/** A corner that lies further out of the plane than this share of its distance makes a face bent. */
const FLATNESS = 0.01;

/** The corners of triangles that face the way the polygon does, or undefined if a fan serves as well. */
export function triangulate(positions: Float64Array, corners: readonly number[]): number[] | undefined {
  const { flat, isBent } = project(positions, corners);
  if (isConvex(flat)) return undefined;
  const ears = earcut(flat);
  // Ear clipping skips corners that look flat. On a bent face they are not, and a fan at least loses none.
  if (!ears.length || (isBent && ears.length < 3 * (corners.length - 2))) return undefined;
  return counterClockwise(flat, ears).map((ear) => corners[ear]);
}

/** Triangles over the x, y pairs in `flat`, with any that ran clockwise turned over. */
export function counterClockwise(flat: number[], triangles: number[]): number[] {
  const turned: number[] = [];
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = triangles.slice(at, at + 3);
    if (turnAt(flat, a, b, c) >= 0) turned.push(a, b, c);
    else turned.push(a, c, b);
  }
  return turned;
}

/** The polygon seen from the side that it faces, as x, y pairs. */
function project(positions: Float64Array, corners: readonly number[]): { flat: number[]; isBent: boolean } {
  const points = corners.map((corner) =>
    [0, 1, 2].map((axis) => positions[3 * corner + axis] - positions[3 * corners[0] + axis]),
  );
  const normal = [0, 0, 0];
  for (let i = 2; i < points.length; i++) {
    const part = cross(points[i - 1], points[i]);
    for (let axis = 0; axis < 3; axis++) normal[axis] += part[axis];
  }
  const u = cross(Math.abs(normal[0]) > Math.abs(normal[1]) ? [0, 1, 0] : [1, 0, 0], normal);
  const v = cross(normal, u);
  const limit = FLATNESS ** 2 * dot(normal, normal);
  const isBent = points.some((point) => dot(point, normal) ** 2 > limit * dot(point, point));
  return { flat: points.flatMap((point) => [dot(point, u), dot(point, v)]), isBent };
}

function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

function isConvex(flat: number[]): boolean {
  const count = flat.length / 2;
  for (let i = 0; i < count; i++) if (turnAt(flat, i, (i + 1) % count, (i + 2) % count) < 0) return false;
  return true;
}

/** Positive for a left turn. */
function turnAt(flat: number[], a: number, b: number, c: number): number {
  const ax = flat[2 * a];
  const ay = flat[2 * a + 1];
  return (flat[2 * b] - ax) * (flat[2 * c + 1] - ay) - (flat[2 * b + 1] - ay) * (flat[2 * c] - ax);
}
