import type { WasmBuffer, WasmInstance } from '../../../fallback-cpu/wasm-instance.ts';
import { type Bounds, boundsOf } from '../../base/bounds.ts';

const MEASURED_AT_ONCE = 1 << 19;
/** Three double-precision numbers. */
const POINT_WORDS = 6;

/**
 * The range of a scene's vertices that has been copied into WebAssembly memory. Fresh memory is slow to get, and a
 * chunk of triangles seldom needs all the vertices. The range grows in place, so nothing may be allocated after it.
 */
export class VertexWindow {
  /** The number of the first vertex in `buffer`. */
  first = 0;
  buffer: WasmBuffer;
  #end = 0;
  readonly #wasm: WasmInstance;
  readonly #positions: Float32Array | Float64Array;
  readonly #bounds: WasmBuffer;
  readonly #range: WasmBuffer;

  constructor(wasm: WasmInstance, positions: Float32Array | Float64Array) {
    const { bounds, range, vertices } = wasm.allocate({ bounds: 2 * POINT_WORDS, range: 2, vertices: 0 });
    this.#wasm = wasm;
    this.#positions = positions;
    this.#bounds = bounds;
    this.#range = range;
    this.buffer = vertices;
  }

  /** The bounds of all vertices, if there are any and they are finite. */
  measure(): Bounds | undefined {
    const wasm = this.#wasm;
    const total = this.#positions.length / 3;
    const corners: number[] = [];
    for (let first = 0; first < total; first += MEASURED_AT_ONCE) {
      const vertexCount = Math.min(total - first, MEASURED_AT_ONCE);
      this.#load(first, first + vertexCount);
      const areFinite = wasm.kernels.measureBounds({ vertexCount, positions: this.buffer, bounds: this.#bounds });
      if (!areFinite) return undefined;
      corners.push(...wasm.viewDoubles(this.#bounds));
    }
    return corners.length ? boundsOf(corners) : undefined;
  }

  /** Loads the vertices that the first `indexCount` indices refer to. Returns whether they all exist. */
  loadFor(indices: WasmBuffer, indexCount: number): boolean {
    this.#wasm.kernels.indexRange({ indexCount, indices, range: this.#range });
    const [low, high] = Uint32Array.from(this.#wasm.view(this.#range));
    if (3 * high >= this.#positions.length) return false;
    if (low < this.first || high >= this.#end) this.#load(low, high + 1);
    return true;
  }

  #load(first: number, end: number): void {
    this.first = first;
    this.#end = end;
    this.buffer = this.#wasm.resizeLast(this.buffer, POINT_WORDS * (end - first));
    this.#wasm.viewDoubles(this.buffer).set(this.#positions.subarray(3 * first, 3 * end));
  }
}
