// Where metres become integers. Each triangle is treated alone, so their order cannot matter.
import { CELL, GRADIENT, TRIANGLE_EXTENT, TRIANGLE_WORDS } from '../../engine/layout.ts';
import { Machine } from '../../fallback-cpu/machine.ts';
import { IntegerList } from '../arrays.ts';
import { NavMeshError } from '../errors.ts';
import { MAX_EXTENT_CELLS } from '../navmesh/slab.ts';
import { type Bounds, boundsFrom, boundsOf, checkScene, type Point3, type Scene } from '../scene.ts';
import type { Scratch } from './scratch.ts';

/** Triangles as the kernels take them. */
export interface Geometry {
  /** The world cell at which coordinates are zero. They are never negative. */
  origin: Point3;
  triangles: Int32Array;
  /** The box around the walkable faces, if it is known. */
  ground?: Bounds;
}

type Allocate = (triangles: number) => Int32Array;

/** The origin is a multiple of this many cells, so that voxels and cuts fall on the same planes for any scene. */
const ALIGNMENT = 512;
const MAX_COORDINATE_CELLS = 2 ** 32;
const MAX_PIECES = 20e6;
/** Triangles are rounded this many at a time. */
const CHUNK = 1 << 19;
/** What a machine's memory has room for. */
const MAX_VERTICES = 160e6;

/** The result is valid until `scratch` is next used for this. A large one is put in memory from `allocate`. */
export function quantize(
  scene: Scene,
  cellSize: number,
  maxSlope: number,
  scratch: Scratch,
  allocate: Allocate = (triangles) => new Int32Array(TRIANGLE_WORDS * triangles),
): Geometry {
  const { positions, indices } = scene ?? {};
  // The kernels notice what can be wrong with typed arrays, and leave it to `checkScene` to say what.
  const isTyped =
    (positions instanceof Float64Array || positions instanceof Float32Array) && indices instanceof Uint32Array;
  if (!isTyped || positions.length % 3 || indices.length % 3) checkScene(scene);
  const [vertices, count] = [positions.length / 3, indices.length / 3];
  if (vertices > MAX_VERTICES) throw tooLarge(`has ${vertices} vertices; the limit is ${MAX_VERTICES}`);

  const machine = Math.max(count, vertices) > CHUNK ? new Machine() : scratch.machine('quantize');
  const room = Math.min(count, CHUNK);
  machine.reserve({
    bounds: 12,
    ground: 8,
    positions: 6 * vertices,
    indices: 3 * room,
    small: room * TRIANGLE_WORDS,
    large: room * TRIANGLE_WORDS,
  });
  machine.doubles('positions').set(positions);
  const isMeasured = vertices && machine.run('measure', 'positions bounds', vertices);
  const origin = originOf(isMeasured ? boundsOf(machine.doubles('bounds')) : checkScene(scene), cellSize);

  const limits = [vertices, CELL / cellSize, ...origin.map((cells) => cells * CELL), Math.tan(maxSlope + 1e-6) ** 2];
  const triangles = count > CHUNK ? allocate(count) : machine.view('small');
  const corners = indices instanceof Uint32Array ? indices : Uint32Array.from(indices);
  const large = new IntegerList();
  const ground = machine
    .view('ground')
    .fill(2 ** 30, 0, 4)
    .fill(-1, 4);
  let end = 0;
  for (let first = 0; first < count; first += CHUNK) {
    const length = Math.min(count - first, CHUNK);
    machine.view('indices').set(corners.subarray(3 * first, 3 * (first + length)));
    const smalls = machine.run('quantize', 'positions indices small large ground', length, ...limits);
    if (smalls < 0) checkScene(scene);
    if (count > CHUNK) triangles.set(machine.view('small').subarray(0, smalls * TRIANGLE_WORDS), end);
    end += smalls * TRIANGLE_WORDS;
    for (const word of machine.view('large').subarray(0, (length - smalls) * TRIANGLE_WORDS)) large.push(word);
  }
  return {
    origin,
    ground: boundsFrom((axis) => [ground[axis], ground[4 + axis]]),
    triangles: large.length ? withPieces(triangles.subarray(0, end), large.values, allocate) : triangles,
  };
}

function originOf({ min, max }: Bounds, cellSize: number): Point3 {
  const extent = Math.max(...max.map((high, axis) => high - min[axis]));
  const farthest = Math.max(...[...min, ...max].map(Math.abs));
  if (extent > MAX_EXTENT_CELLS * cellSize || farthest > MAX_COORDINATE_CELLS * cellSize) {
    const limits = `${MAX_EXTENT_CELLS} cells across and ${MAX_COORDINATE_CELLS} from the origin`;
    throw tooLarge(`reaches from (${min.join(', ')}) to (${max.join(', ')}); the limits are ${limits}`);
  }
  return min.map((low) => Math.floor(low / cellSize / ALIGNMENT) * ALIGNMENT) as Point3;
}

/** Appends the large triangles, cut into pieces of bounded extent. */
function withPieces(small: Int32Array, large: Int32Array, allocate: Allocate): Int32Array {
  const cornersAt = (t: number) => [0, 3, 6].map((i) => [large[t + i], large[t + i + 1], large[t + i + 2]] as Point3);
  let expected = 0;
  for (let t = 0; t < large.length; t += TRIANGLE_WORDS) expected += expectedPieces(cornersAt(t));
  if (expected > MAX_PIECES)
    throw tooLarge(`has faces that cover about ${expected.toPrecision(2)} tiles; the limit is ${MAX_PIECES}`);

  let triangles = small;
  let end = small.length;
  for (let t = 0; t < large.length; t += TRIANGLE_WORDS) {
    // Cutting near zero makes the rounding the same wherever the scene lies.
    const corners = cornersAt(t);
    const base = corners[0].map((value) => value - (value % TRIANGLE_EXTENT));
    const local = corners.map((corner) => corner.map((value, axis) => value - base[axis]) as Point3);
    cut(local, (piece) => {
      for (let fan = 2; fan < piece.length; fan++, end += TRIANGLE_WORDS) {
        if (end === triangles.length) {
          const length = end / TRIANGLE_WORDS + Math.ceil(Math.max(expected, (end - small.length) / TRIANGLE_WORDS));
          const grown = length > CHUNK ? allocate(length) : new Int32Array(length * TRIANGLE_WORDS);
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

function tooLarge(detail: string): NavMeshError {
  return new NavMeshError(
    'too-large',
    `the scene ${detail}. If it is not in metres, give --scale; else use --bounds or a larger --cell-size`,
  );
}
