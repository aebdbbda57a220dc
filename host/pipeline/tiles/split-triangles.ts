// Splits large triangles into pieces, after checking that they are not too many. fallback-cpu/kernels/ has the cutting.
import { CELL, TRIANGLE_EXTENT, TRIANGLE_WORDS } from '../../../engine/layout.ts';
import type { WasmInstance } from '../../../fallback-cpu/wasm-instance.ts';
import type { Bounds } from '../../base/bounds.ts';
import { NavMeshError } from '../../base/errors.ts';

/** Memory for so many triangles. */
export type Allocate = (triangles: number) => Int32Array;

export interface SplitOptions {
  allocate: Allocate;
  /** Pieces that miss this box, in the triangles' own units, are never made. */
  within?: Bounds;
  /** Nor are those above this height. */
  ceiling?: number;
  /** Told the area of the large triangles, in cells, before any is split. It may throw. */
  onArea?(cells: number): void;
}

const MAX_PIECES = 20e6;
/** Room for the kernel's `Splitting`, and for its stack: each cut about halves a side, and no side is longer than 2³⁰. */
const STATE_WORDS = 32;
const STACK_WORDS = 1 << 15;

/** Writes the pieces from `start` on, in more room if need be, and returns all up to their end. */
export function addSplitTriangles(
  wasm: WasmInstance,
  room: Int32Array,
  start: number,
  large: Int32Array,
  { allocate, within, ceiling = Infinity, onArea }: SplitOptions,
): Int32Array {
  const { min, max } = within ?? { min: Array(3).fill(-Infinity), max: Array(3).fill(Infinity) };
  const args = {
    ...wasm.allocateZeroed({ state: STATE_WORDS }),
    ...wasm.allocate({ stack: STACK_WORDS }),
    triangles: wasm.copyIn(large),
    triangleCount: large.length / TRIANGLE_WORDS,
  };
  wasm.viewDoubles(args.state).set([...min, ...max]);
  wasm.kernels.measureTriangles({ ...args, isClipped: Number(Boolean(within)) });
  const [twiceArea, edges] = wasm.viewDoubles(args.state).subarray(6);

  // A face makes two pieces a square, and more along its edges.
  const expected = twiceArea / TRIANGLE_EXTENT ** 2 + (2 * edges) / TRIANGLE_EXTENT;
  if (expected > MAX_PIECES) {
    throw tooLarge(`has faces whose area is about ${expected.toPrecision(2)} half tiles; the limit is ${MAX_PIECES}`);
  }
  onArea?.(twiceArea / 2 / CELL ** 2);

  wasm.viewDoubles(args.state).set([...min, ...max.with(2, Math.min(max[2], ceiling))]);
  const count = wasm.kernels.splitTriangles({ ...args, pieces: wasm.free });
  const pieces = wasm.view({ ...wasm.free, words: count * TRIANGLE_WORDS });
  let triangles = room;
  if (start + pieces.length > room.length) {
    triangles = allocate(start / TRIANGLE_WORDS + count);
    triangles.set(room.subarray(0, start));
  }
  triangles.set(pieces, start);
  return triangles.subarray(0, start + pieces.length);
}

export function tooLarge(detail: string): NavMeshError {
  return new NavMeshError(
    'too-large',
    `the scene ${detail}. If it is not in metres, give --scale; else use --bounds or a larger --cell-size`,
  );
}
