// Where metres become integers. Each triangle is treated alone, so their order cannot matter.
import { CELL, TRIANGLE_WORDS } from '../../engine/layout.ts';
import { Machine } from '../../fallback-cpu/machine.ts';
import { IntegerList } from '../arrays.ts';
import { MAX_EXTENT_CELLS } from '../navmesh/slab.ts';
import { type Bounds, boundsFrom, checkScene, type Point3, type Scene } from '../scene.ts';
import { HeldVertices } from './held-vertices.ts';
import { addPieces, type Allocate, tooLarge } from './pieces.ts';
import type { Scratch } from './scratch.ts';

/** Triangles as the kernels take them. */
export interface Geometry {
  /** The world cell at which coordinates are zero. They are never negative. */
  origin: Point3;
  triangles: Int32Array;
  /** The box around the walkable faces, if it is known. */
  ground?: Bounds;
}

/** The origin is a multiple of this many cells, so that voxels and cuts fall on the same planes for any scene. */
const ALIGNMENT = 512;
const MAX_COORDINATE_CELLS = 2 ** 32;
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

  // A machine's memory never shrinks, so one that may hold very many vertices is not kept.
  const machine = vertices > 4 * CHUNK ? new Machine() : scratch.machine('quantize');
  const room = Math.min(count, CHUNK);
  machine.reserve({
    bounds: 12,
    ground: 8,
    indices: 3 * room,
    small: room * TRIANGLE_WORDS,
    large: room * TRIANGLE_WORDS,
  });
  machine.view('ground').set([2 ** 30, 2 ** 30, 2 ** 30, 0, -1, -1, -1, 0]);
  const held = new HeldVertices(
    machine,
    positions instanceof Float32Array ? positions : typed(Float64Array, positions),
  );
  const origin = originOf(held.measure() ?? checkScene(scene), cellSize);

  const limits = [CELL / cellSize, ...origin.map((cells) => cells * CELL), Math.tan(maxSlope + 1e-6) ** 2];
  const all = count > CHUNK ? allocate(count + (count >> 4)) : undefined;
  const corners = typed(Uint32Array, indices);
  const large = new IntegerList();
  let end = 0;
  for (let first = 0; first < count; first += CHUNK) {
    const length = Math.min(count - first, CHUNK);
    machine.view('indices').set(corners.subarray(3 * first, 3 * (first + length)));
    if (!held.cover(3 * length)) checkScene(scene);
    const smalls = machine.run('quantize', 'positions indices small large ground', length, held.first, ...limits);
    all?.set(machine.view('small').subarray(0, smalls * TRIANGLE_WORDS), end);
    end += smalls * TRIANGLE_WORDS;
    for (const word of machine.view('large').subarray(0, (length - smalls) * TRIANGLE_WORDS)) large.push(word);
  }
  const ground = machine.view('ground');
  const triangles = addPieces(all ?? machine.view('small'), end, large.values, allocate);
  return { origin, ground: boundsFrom((axis) => [ground[axis], ground[4 + axis]]), triangles };
}

function typed<T extends Float64Array | Uint32Array>(
  kind: new (values: ArrayLike<number>) => T,
  values: ArrayLike<number>,
): T {
  return values instanceof kind ? values : new kind(values);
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
