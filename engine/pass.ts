import type { BufferName } from './buffer-lengths.ts';
import type { Band, FootprintTable } from './contract.ts';
import { PAIRS } from './counters.ts';
import { CELL, TRIANGLE_EXTENT } from './layout.ts';
import type { GPU_PARAMS } from './params.ts';

/** A part of a batch's triangles, prisms or markings that has a buffer of its own. */
export interface TriangleChunk {
  buffer: `${'triangles' | 'prisms' | 'markings'} ${number}`;
  count: number;
}

/** The most rows of cells that one triangle meets, and the most cells. */
export const TRIANGLE_ROWS = TRIANGLE_EXTENT / CELL + 1;
export const TRIANGLE_CELLS = TRIANGLE_ROWS ** 2;

/** One dispatch of one kernel. */
export interface Pass {
  /** The shader's path in shaders/, without the extension. */
  kernel: string;
  /** A number of invocations, or the counter of the list that the kernel runs over. */
  size: number | { counter: number };
  /** The most turns that the loops of one invocation take, if that is over a few hundred. */
  steps?: number;
  /** For variables of the shader that are not named after a buffer, the buffer to bind. */
  bindings?: Record<string, BufferName | TriangleChunk['buffer']>;
  /** The part of the body whose buffers it gets, if not the base, and the value of its variable `band`. */
  part?: number;
  band?: Band;
  /** Constants for this kernel alone. Each set of values is compiled separately. */
  constants?: Record<string, number>;
  /** A counter to set to zero before the pass. */
  clearCounter?: number;
  /** A counter to copy into a field of `params` before the pass. */
  copyCounter?: { counter: number; toParam: keyof typeof GPU_PARAMS };
}

/** This must run between a kernel that fills a list and the first one that runs over it. */
export const SIZE_DISPATCHES: Pass = { kernel: 'common/size-dispatches', size: 1 };

/** The same passes for each part of the body in turn. A pass has its part's band, unless it has one of its own. */
export function forEachPart({ parts }: FootprintTable, passesOf: (band: Band) => Pass[]): Pass[] {
  return parts.flatMap(({ band }, part) => passesOf(band).map((pass) => ({ part, band, ...pass })));
}

/** Runs a kernel on each pair of a triangle and a span, if the triangle may reach into a band over the span. */
export function passesOverPairs(kernel: string, band: Band, chunks: TriangleChunk[]): Pass[] {
  return chunks.flatMap(({ buffer, count }): Pass[] => [
    {
      kernel: 'common/list-pairs',
      size: count,
      steps: 2 * TRIANGLE_CELLS,
      bindings: { triangles: buffer },
      band,
      clearCounter: PAIRS,
    },
    SIZE_DISPATCHES,
    { kernel, size: { counter: PAIRS }, bindings: { triangles: buffer } },
  ]);
}
