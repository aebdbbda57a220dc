import earcut from 'earcut';
import { doubled } from '../arrays.ts';
import { NavMeshError } from '../errors.ts';

/** What a scene file holds, in its own axes. A cloud has no indices. */
export interface Model {
  positions: Float64Array;
  indices: Uint32Array;
}

/** A local file may name others beside it. An upload may not. */
export type Trust = 'local' | 'upload';

/** Well above real use, and low enough to refuse a mistake before it takes the machine's memory. */
export const MAX_VERTICES = 100e6;
export const MAX_TRIANGLES = 100e6;

/** A header's count, checked before any memory is taken for it. */
export function checkCount(count: number, what: string): number {
  if (!Number.isInteger(count) || count < 0)
    throw new NavMeshError('bad-scene', `its header counts ${count} ${what}; export the file again`);
  if (count > MAX_VERTICES)
    throw new NavMeshError(
      'too-large',
      `its header counts ${count} ${what}, and the limit is ${MAX_VERTICES}; simplify it, or build it in parts`,
    );
  return count;
}

/** Visits each triangle with its place in `indices` and its normal, whose length is twice its area. */
export function forEachNormal(
  { positions, indices }: Model,
  visit: (at: number, x: number, y: number, z: number) => void,
): void {
  for (let at = 0; at < indices.length; at += 3) {
    const a = 3 * indices[at];
    const b = 3 * indices[at + 1];
    const c = 3 * indices[at + 2];
    const [ux, uy, uz] = [
      positions[b] - positions[a],
      positions[b + 1] - positions[a + 1],
      positions[b + 2] - positions[a + 2],
    ];
    const [vx, vy, vz] = [
      positions[c] - positions[a],
      positions[c + 1] - positions[a + 1],
      positions[c + 2] - positions[a + 2],
    ];
    visit(at, uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx);
  }
}

/** Collects vertices and faces, and cuts the faces into triangles. */
export class ModelBuilder {
  vertices = 0;
  #triangles = 0;
  #positions = new Float64Array(3 << 10);
  #indices = new Uint32Array(3 << 10);

  /** A cloud's point, unless it has no reading. */
  addPoint(x: number, y: number, z: number): void {
    if (Number.isFinite(x + y + z)) this.addVertex(x, y, z);
  }

  addVertex(x: number, y: number, z: number): void {
    if (!Number.isFinite(x + y + z)) {
      throw new NavMeshError(
        'bad-scene',
        `vertex ${this.vertices + 1} is at (${x}, ${y}, ${z}); export the file again`,
      );
    }
    const at = 3 * this.vertices++;
    if (at === this.#positions.length) this.#positions = grown(this.#positions, MAX_VERTICES, 'vertices');
    this.#positions[at] = x;
    this.#positions[at + 1] = y;
    this.#positions[at + 2] = z;
  }

  addTriangle(a: number, b: number, c: number): void {
    const at = 3 * this.#triangles++;
    if (at === this.#indices.length) this.#indices = grown(this.#indices, MAX_TRIANGLES, 'triangles');
    this.#indices[at] = a;
    this.#indices[at + 1] = b;
    this.#indices[at + 2] = c;
  }

  /** Adds a polygon, convex or not, whose vertices have been added. The triangles face the way that it does. */
  addFace(corners: readonly number[]): void {
    if (corners.length <= 3) return this.addFan(corners);
    const { flat, isBent } = this.#flatten(corners);
    const ears = isConvex(flat) ? [] : earcut(flat);
    // Ear clipping skips corners that look flat. On a bent face they are not, and a fan at least loses none.
    if (!ears.length || (isBent && ears.length < 3 * (corners.length - 2))) return this.addFan(corners);
    for (let i = 0; i < ears.length; i += 3) {
      const [a, b, c] = [ears[i], ears[i + 1], ears[i + 2]];
      if (turnAt(flat, a, b, c) >= 0) this.addTriangle(corners[a], corners[b], corners[c]);
      else this.addTriangle(corners[a], corners[c], corners[b]);
    }
  }

  /** Refuses corners that are not vertices. `place` says where in the file they are. */
  checkCorners(corners: Iterable<number>, place = 'a face'): void {
    for (const corner of corners) {
      if (Number.isInteger(corner) && corner >= 0 && corner < this.vertices) continue;
      throw new NavMeshError(
        'bad-scene',
        `${place} uses vertex ${corner}, but there are ${this.vertices}, numbered from 0; export the file again`,
      );
    }
  }

  addTriangles(corners: ArrayLike<number>): void {
    for (let i = 2; i < corners.length; i += 3) this.addTriangle(corners[i - 2], corners[i - 1], corners[i]);
  }

  addFan(corners: ArrayLike<number>): void {
    for (let i = 2; i < corners.length; i++) this.addTriangle(corners[0], corners[i - 1], corners[i]);
  }

  /** Every other triangle of a strip is turned over, so that all face one way. */
  addStrip(corners: ArrayLike<number>): void {
    for (let i = 2; i < corners.length; i++)
      this.addTriangle(corners[i - 2 + (i & 1)], corners[i - 1 - (i & 1)], corners[i]);
  }

  finish(): Model {
    return {
      positions: this.#positions.subarray(0, 3 * this.vertices),
      indices: this.#indices.subarray(0, 3 * this.#triangles),
    };
  }

  /** The polygon seen from the side that it faces. */
  #flatten(corners: readonly number[]): { flat: number[]; isBent: boolean } {
    const positions = this.#positions;
    const points = corners.map((corner) =>
      [0, 1, 2].map((axis) => positions[3 * corner + axis] - positions[3 * corners[0] + axis]),
    );
    const normal = [0, 0, 0];
    for (let i = 2; i < points.length; i++)
      cross(points[i - 1], points[i]).forEach((part, axis) => (normal[axis] += part));
    const u = cross(Math.abs(normal[0]) > Math.abs(normal[1]) ? [0, 1, 0] : [1, 0, 0], normal);
    const v = cross(normal, u);
    const isBent = points.some((point) => dot(point, normal) ** 2 > 1e-4 * dot(point, point) * dot(normal, normal));
    return { flat: points.flatMap((point) => [dot(point, u), dot(point, v)]), isBent };
  }
}

function cross(a: number[], b: number[]): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

function dot(a: number[], b: number[]): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

function isConvex(flat: number[]): boolean {
  const count = flat.length / 2;
  for (let i = 0; i < count; i++) if (turnAt(flat, i, (i + 1) % count, (i + 2) % count) < 0) return false;
  return true;
}

function turnAt(flat: number[], a: number, b: number, c: number): number {
  const [ax, ay] = [flat[2 * a], flat[2 * a + 1]];
  return (flat[2 * b] - ax) * (flat[2 * c + 1] - ay) - (flat[2 * b + 1] - ay) * (flat[2 * c] - ax);
}

function grown<T extends Float64Array | Uint32Array>(triples: T, limit: number, what: string): T {
  if (triples.length === 3 * limit)
    throw new NavMeshError('too-large', `it has over ${limit} ${what}; simplify it, or build it in parts`);
  return doubled(triples, 3 * limit);
}
