import type { Machine } from '../../fallback-cpu/machine.ts';
import { type Bounds, boundsOf } from '../scene.ts';

const MEASURED_AT_ONCE = 1 << 19;

/** The stretch of vertices that is in a machine. Fresh memory is dear, and a chunk of triangles seldom needs all. */
export class HeldVertices {
  first = 0;
  #end = 0;
  readonly #machine: Machine;
  readonly #positions: Float32Array | Float64Array;

  constructor(machine: Machine, positions: Float32Array | Float64Array) {
    this.#machine = machine;
    this.#positions = positions;
  }

  /** The bounds of all vertices, if there are any and they are finite. */
  measure(): Bounds | undefined {
    const corners: number[] = [];
    for (let first = 0, count = this.#positions.length / 3; first < count; first += MEASURED_AT_ONCE) {
      this.#hold(first, Math.min(first + MEASURED_AT_ONCE, count));
      if (!this.#machine.run('measure', 'positions bounds', this.#end - first)) return undefined;
      corners.push(...this.#machine.doubles('bounds'));
    }
    return corners.length ? boundsOf(corners) : undefined;
  }

  /** Holds the vertices of so many of the machine's indices. Returns whether they all exist. */
  cover(indices: number): boolean {
    this.#machine.run('rangeOf', 'indices bounds', indices);
    const [low, high] = Uint32Array.from(this.#machine.view('bounds'));
    if (3 * high >= this.#positions.length) return false;
    if (low < this.first || high >= this.#end) this.#hold(low, high + 1);
    return true;
  }

  #hold(first: number, end: number): void {
    [this.first, this.#end] = [first, end];
    this.#machine.resizeLast('positions', 6 * (end - first));
    this.#machine.doubles('positions').set(this.#positions.subarray(3 * first, 3 * end));
  }
}
