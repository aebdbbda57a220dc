// Where metres become integers. Each triangle is treated alone, so their order cannot matter.
import { CELL, TRIANGLE_WORDS } from '../../../engine/layout.ts';
import { type WasmBuffers, WasmInstance } from '../../../fallback-cpu/wasm-instance.ts';
import { concatenate } from '../../base/arrays.ts';
import { type Bounds, boundsFrom, type Point3 } from '../../base/bounds.ts';
import { checkScene, type Scene } from '../../base/scene.ts';
import { MAX_EXTENT_CELLS } from '../../navmesh/slab.ts';
import type { Scratch } from '../scratch.ts';
import { addSplitTriangles, type SplitOptions, tooLarge } from './split-triangles.ts';
import { VertexWindow } from './vertex-window.ts';

/** Triangles as the kernels take them. */
export interface Geometry {
  /** The world cell at which coordinates are zero. They are never negative. */
  origin: Point3;
  triangles: Int32Array;
  /** The box around the walkable faces, if it is known. */
  ground?: Bounds;
}

export interface QuantizeOptions extends Partial<Pick<SplitOptions, 'allocate' | 'onArea'>> {
  /** In metres. Pieces of large triangles that miss this box are left out. */
  within?: Bounds;
  /** So are those more than this many metres above the highest walkable face. Only for a scene that has all the ground. */
  overhead?: number;
  purpose?: string;
}

/** What the kernel needs to turn metres into units, and to tell walkable faces from steep ones. */
type Grid = Record<'scale' | 'originX' | 'originY' | 'originZ' | 'maxSlopeSquared', number>;

interface Rounded {
  /** The first `smallWords` words are the triangles that the kernels can take as they are. */
  small: Int32Array;
  smallWords: number;
  /** The triangles that must be split. */
  large: Int32Array;
  /** The box around the walkable faces, in units. */
  ground: Bounds;
}

/** The origin is a multiple of this many cells, so that voxels and cuts fall on the same planes for any scene. */
const ALIGNMENT = 512;
const MAX_COORDINATE_CELLS = 2 ** 32;
/** Triangles are rounded this many at a time. */
const CHUNK = 1 << 19;
/** The pieces of large triangles mostly fit behind the small ones in this room, which spares a copy of all. */
const SPARE_ROOM = 1 << 17;
const WIDE_CELLS = 1 << 13;
/** What WebAssembly's 4 GiB of memory has room for. */
const MAX_VERTICES = 160e6;
/** An empty box as the kernel takes it: the low corner, then the high one, with four words each. */
const NO_GROUND = [2 ** 30, 2 ** 30, 2 ** 30, 0, -1, -1, -1, 0];

/**
 * The `quantize` stage. The result is valid until `scratch` is next used for the same `purpose`. A large result is put in memory
 * from `options.allocate`.
 */
export function quantize(
  scene: Scene,
  cellSize: number,
  maxSlope: number,
  scratch: Scratch,
  options: QuantizeOptions = {},
): Geometry {
  const {
    allocate = (triangles) => new Int32Array(TRIANGLE_WORDS * triangles),
    onArea,
    overhead = Infinity,
    purpose = 'quantize',
  } = options;
  checkShape(scene);
  // An instance's memory never shrinks, so one that may hold very many vertices is not kept.
  const wasm = scene.positions.length / 3 > 4 * CHUNK ? new WasmInstance() : scratch.wasm(purpose);
  const rounder = new TriangleRounder(wasm, scene);
  const bounds = rounder.measure();
  checkExtent(bounds, cellSize);
  const origin = alignedOrigin(bounds.min.map((low) => low / cellSize) as Point3);
  const grid = {
    scale: CELL / cellSize,
    originX: origin[0] * CELL,
    originY: origin[1] * CELL,
    originZ: origin[2] * CELL,
    maxSlopeSquared: Math.tan(maxSlope + 1e-6) ** 2,
  };
  const { small, smallWords, large, ground } = rounder.round(grid, allocate);
  const within = options.within && inUnits(options.within, origin, cellSize);
  const ceiling = ground.max[2] + overhead * grid.scale + CELL;
  // The pieces of a vast face take much memory too.
  const splitter = isWide(bounds, cellSize) ? new WasmInstance() : scratch.wasm('split');
  const triangles = addSplitTriangles(splitter, small, smallWords, large, { allocate, within, ceiling, onArea });
  return { origin, ground, triangles };
}

function isWide({ min, max }: Bounds, cellSize: number): boolean {
  return max.some((high, axis) => high - min[axis] > WIDE_CELLS * cellSize);
}

/** Checks what is cheap to check. The kernels notice all else that can be wrong with typed arrays. */
function checkShape(scene: Scene): void {
  const { positions, indices } = scene ?? {};
  const isTyped =
    (positions instanceof Float64Array || positions instanceof Float32Array) && indices instanceof Uint32Array;
  if (!isTyped || positions.length % 3 || indices.length % 3) checkScene(scene);
  const vertices = positions.length / 3;
  if (vertices > MAX_VERTICES) throw tooLarge(`has ${vertices} vertices; the limit is ${MAX_VERTICES}`);
}

/** Passes a scene through the `quantize` kernel, a chunk at a time. If it is faulty, `checkScene` throws and says how. */
class TriangleRounder {
  readonly #wasm: WasmInstance;
  readonly #scene: Scene;
  readonly #buffers: WasmBuffers<'ground' | 'indices' | 'small' | 'large'>;
  readonly #vertices: VertexWindow;

  constructor(wasm: WasmInstance, scene: Scene) {
    const { positions, indices } = scene;
    const room = Math.min(indices.length / 3, CHUNK);
    this.#wasm = wasm;
    this.#scene = scene;
    this.#buffers = wasm.allocate({
      ground: NO_GROUND.length,
      indices: 3 * room,
      small: (room + SPARE_ROOM) * TRIANGLE_WORDS,
      large: room * TRIANGLE_WORDS,
    });
    wasm.view(this.#buffers.ground).set(NO_GROUND);
    this.#vertices = new VertexWindow(
      wasm,
      positions instanceof Float32Array ? positions : typed(Float64Array, positions),
    );
  }

  /** The scene's bounds, in metres. */
  measure(): Bounds {
    return this.#vertices.measure() ?? checkScene(this.#scene);
  }

  round(grid: Grid, allocate: SplitOptions['allocate']): Rounded {
    const wasm = this.#wasm;
    const buffers = this.#buffers;
    const indices = typed(Uint32Array, this.#scene.indices);
    const count = indices.length / 3;
    // The triangles of a single chunk stay where the kernel wrote them.
    const allSmall = count > CHUNK ? allocate(count + (count >> 4)) : undefined;
    const large: Int32Array[] = [];
    let smallWords = 0;
    for (let first = 0; first < count; first += CHUNK) {
      const triangleCount = Math.min(count - first, CHUNK);
      const smallCount = this.#roundChunk(indices.subarray(3 * first, 3 * (first + triangleCount)), grid);
      allSmall?.set(wasm.view(buffers.small).subarray(0, smallCount * TRIANGLE_WORDS), smallWords);
      smallWords += smallCount * TRIANGLE_WORDS;
      const largeWords = (triangleCount - smallCount) * TRIANGLE_WORDS;
      large.push(wasm.view(buffers.large).slice(0, largeWords));
    }
    const corners = wasm.view(buffers.ground);
    const ground = boundsFrom((axis) => [corners[axis], corners[4 + axis]]);
    return { small: allSmall ?? wasm.view(buffers.small), smallWords, large: concatenate(large), ground };
  }

  /** Returns how many of the triangles are small. */
  #roundChunk(indices: Uint32Array, grid: Grid): number {
    const vertices = this.#vertices;
    this.#wasm.view(this.#buffers.indices).set(indices);
    if (!vertices.loadFor(this.#buffers.indices, indices.length)) checkScene(this.#scene);
    return this.#wasm.kernels.quantize({
      ...this.#buffers,
      ...grid,
      triangleCount: indices.length / 3,
      positions: vertices.buffer,
      firstVertex: vertices.first,
    });
  }
}

/** A box in metres, in the coordinates of quantized triangles, with a cell to spare for rounding. */
function inUnits({ min, max }: Bounds, origin: Point3, cellSize: number): Bounds {
  return boundsFrom((axis) => [
    (min[axis] / cellSize - origin[axis] - 1) * CELL,
    (max[axis] / cellSize - origin[axis] + 1) * CELL,
  ]);
}

function typed<T extends Float64Array | Uint32Array>(
  kind: new (values: ArrayLike<number>) => T,
  values: ArrayLike<number>,
): T {
  return values instanceof kind ? values : new kind(values);
}

/** Refuses a box, in metres, that no mesh could cover. */
export function checkExtent({ min, max }: Bounds, cellSize: number): void {
  const extent = Math.max(...max.map((high, axis) => high - min[axis]));
  const farthest = Math.max(...[...min, ...max].map(Math.abs));
  if (extent > MAX_EXTENT_CELLS * cellSize || farthest > MAX_COORDINATE_CELLS * cellSize) {
    const limits = `${MAX_EXTENT_CELLS} cells across and ${MAX_COORDINATE_CELLS} from the origin`;
    throw tooLarge(`reaches from (${min.join(', ')}) to (${max.join(', ')}); the limits are ${limits}`);
  }
}

/** The origin for geometry whose low corner is at this place, in cells. */
export function alignedOrigin(corner: Point3): Point3 {
  return corner.map((low) => Math.floor(low / ALIGNMENT) * ALIGNMENT) as Point3;
}
