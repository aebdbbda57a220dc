import type { BufferName } from './buffer-lengths.ts';
import { PAIRS } from './counters.ts';

/** A part of a batch's triangles that has a buffer of its own. */
export interface TriangleChunk {
  buffer: `triangles ${number}`;
  count: number;
}

/** One dispatch of one kernel. */
export interface Pass {
  /** The shader's path in shaders/, without the extension. */
  kernel: string;
  /** A number of invocations, or the counter of the list that the kernel runs over. */
  size: number | { counter: number };
  /** For variables of the shader that are not named after a buffer, the buffer to bind. */
  bindings?: Record<string, BufferName | TriangleChunk['buffer']>;
  /** Constants for this kernel alone. Each set of values is compiled separately. */
  constants?: Record<string, number>;
  /** A counter to set to zero before the pass. */
  clearCounter?: number;
  /** A counter to copy into a word of `params` before the pass. */
  copyCounter?: { counter: number; toParam: number };
}

/** This must run between a kernel that fills a list and the first one that runs over it. */
export const SIZE_DISPATCHES: Pass = { kernel: 'common/size-dispatches', size: 1 };

/** Runs a kernel on each pair of a triangle and a span whose ground, or the robot's body on which, it may touch. */
export function passesOverPairs(kernel: string, touching: 'ground' | 'body', chunks: TriangleChunk[]): Pass[] {
  const constants = { FOR_GROUND: Number(touching === 'ground') };
  return chunks.flatMap(({ buffer, count }): Pass[] => [
    { kernel: 'common/list-pairs', size: count, bindings: { triangles: buffer }, constants, clearCounter: PAIRS },
    SIZE_DISPATCHES,
    { kernel, size: { counter: PAIRS }, bindings: { triangles: buffer } },
  ]);
}
