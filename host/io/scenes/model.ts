import { doubled } from '../../base/arrays.ts';
import { NavMeshError } from '../../base/errors.ts';
import { joinLabels, type Labels } from '../../base/label-ids.ts';
import { triangulate } from './triangulate.ts';

/** What a scene file holds, in its own axes. A cloud has no indices. */
export interface Model {
  positions: Float64Array;
  indices: Uint32Array;
  /** By triangle, or for a cloud by point. */
  labels?: Labels;
  /** Red, green and blue for each vertex or point, in sRGB. */
  colours?: Uint8Array;
}

/** The red, green and blue of what has no colour, beside things that have. */
export const PLAIN_GREY = 180;

export type UpAxis = 'y' | 'z';

/** Metres in one unit of a file's coordinates. */
export interface Units {
  horizontal: number;
  vertical: number;
}

/** A model, with what its file says about it. */
export interface FileModel extends Model {
  /** A cloud that the file holds beside its faces. */
  looseCloud?: Model;
  /** The axis that the format or the header calls up. */
  up?: UpAxis;
  /** Its format or coordinate system fixes the positions as metres with Z up, so neither is guessed. */
  isWorldFrame?: boolean;
  /** The units that a cloud declares. Its positions have been converted from them to metres. */
  units?: Units;
  /** The pose of a cloud's sensor, as a 4 × 4 matrix by columns. It has not been applied to the positions. */
  viewpoint?: number[];
  /** Those of the `fields` asked for that the file has, with a value for each point. */
  fields?: Record<string, number[] | undefined>;
  /** What was assumed, converted or left out, as clauses that follow the file's name. */
  notes?: string[];
}

/** A local file may name others beside it. An upload may not. */
export type Trust = 'local' | 'upload';

export interface ReadOptions {
  trust: Trust;
  /** Whether colours are read. Only a viewer needs them. */
  colours: boolean;
  /** The names of other fields to read from the points of a PCD or PLY file. */
  fields?: string[];
}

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

/** Visits each triangle with its place in `indices` and its normal, whose length is twice its area. That array is used again. */
export function forEachNormal({ positions, indices }: Model, visit: (at: number, normal: Float64Array) => void): void {
  const normal = new Float64Array(3);
  for (let at = 0; at < indices.length; at += 3) {
    const a = 3 * indices[at];
    const b = 3 * indices[at + 1];
    const c = 3 * indices[at + 2];
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
    normal[0] = uy * vz - uz * vy;
    normal[1] = uz * vx - ux * vz;
    normal[2] = ux * vy - uy * vx;
    visit(at, normal);
  }
}

/** One model of all the parts, which are all meshes or all clouds. A lone part is not copied. */
export function merge(models: Model[]): Model {
  const parts = models.filter(({ positions }) => positions.length);
  if (parts.length === 1) {
    const [{ positions, indices, labels, colours }] = parts;
    return { positions, indices, ...(labels && { labels }), ...(colours && { colours }) };
  }
  const total = (key: 'positions' | 'indices') => parts.reduce((sum, part) => sum + part[key].length, 0);
  const merged: Model = { positions: new Float64Array(total('positions')), indices: new Uint32Array(total('indices')) };
  const isCloud = !merged.indices.length;
  const labels = joinLabels(
    parts.map(({ positions, indices, labels }) => ({ labels, count: (isCloud ? positions : indices).length / 3 })),
  );
  if (labels) merged.labels = labels;
  if (parts.some(({ colours }) => colours)) merged.colours = new Uint8Array(total('positions')).fill(PLAIN_GREY);
  let vertices = 0;
  let corners = 0;
  for (const { positions, indices, colours } of parts) {
    if (colours) merged.colours!.set(colours, 3 * vertices);
    merged.positions.set(positions, 3 * vertices);
    for (const index of indices) merged.indices[corners++] = vertices + index;
    vertices += positions.length / 3;
  }
  return merged;
}

export function cloudOf(positions: Float64Array): Model {
  return { positions, indices: new Uint32Array(0) };
}

/** Collects vertices and faces, and cuts the faces into triangles. */
export class ModelBuilder {
  vertices = 0;
  triangles = 0;
  #positions: Float64Array;
  #indices: Uint32Array;

  /** With the counts known, memory is taken once. Past them, it doubles. */
  constructor(vertices = 64, triangles = 64) {
    this.#positions = new Float64Array(3 * Math.min(vertices || 1, MAX_VERTICES));
    this.#indices = new Uint32Array(3 * Math.min(triangles || 1, MAX_TRIANGLES));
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
    const at = 3 * this.triangles++;
    if (at === this.#indices.length) this.#indices = grown(this.#indices, MAX_TRIANGLES, 'triangles');
    this.#indices[at] = a;
    this.#indices[at + 1] = b;
    this.#indices[at + 2] = c;
  }

  /** Adds a polygon, convex or not, whose vertices have been added. The triangles face the way that it does. */
  addFace(corners: readonly number[]): void {
    if (corners.length <= 3) return this.addFan(corners);
    const triangles = triangulate(this.#positions, corners);
    if (triangles) this.addTriangles(triangles);
    else this.addFan(corners);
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
      indices: this.#indices.subarray(0, 3 * this.triangles),
    };
  }
}

function grown<T extends Float64Array | Uint32Array>(triples: T, limit: number, what: string): T {
  if (triples.length === 3 * limit)
    throw new NavMeshError('too-large', `it has over ${limit} ${what}; simplify it, or build it in parts`);
  return doubled(triples, 3 * limit);
}
