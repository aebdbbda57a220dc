// Sorts triangles into blocks of space, so that a window finds its own without looking at all of them.
//
// The triangles are not moved. Consecutive triangles are mostly in the same block, so each block lists its *runs*:
// ranges of consecutive triangles, each given as its first triangle and its end.
import { CELL_SHIFT, GRADIENT, STEEP, TRIANGLE_EXTENT, TRIANGLE_WORDS } from '../../../engine/layout.ts';
import { IntegerList } from '../../base/arrays.ts';
import { type Bounds, boundsFrom } from '../../base/bounds.ts';

/** A block is a cube of 64 cells, and holds the triangles whose first corner is in it. */
const BLOCK_SHIFT = CELL_SHIFT + 6;
const KEY_RADIX = 2 ** 17;

export interface Block {
  /** The box that its triangles stay in. */
  reach: Bounds;
  /** The box around its walkable faces; empty, with min above max, if it has none. */
  ground: Bounds;
  triangles: number;
  /** Where its runs begin and end in the list of all runs. */
  from: number;
  to: number;
  /** For a block that is a chunk of prisms, its number. */
  chunk?: number;
}

/** The blocks that have triangles, and all their runs, block by block. */
export function blocksOf(triangles: Int32Array): { blocks: Block[]; runs: Int32Array } {
  const numberByKey = new Map<number, number>();
  const blocks: Block[] = [];
  const runBlocks = new IntegerList();
  const runStarts = new IntegerList();
  const count = triangles.length / TRIANGLE_WORDS;
  let first = 0;
  while (first < count) {
    const x = triangles[first * TRIANGLE_WORDS] >> BLOCK_SHIFT;
    const y = triangles[first * TRIANGLE_WORDS + 1] >> BLOCK_SHIFT;
    const z = triangles[first * TRIANGLE_WORDS + 2] >> BLOCK_SHIFT;
    let end = first + 1;
    for (; end < count; end++) {
      const t = end * TRIANGLE_WORDS;
      const difference =
        ((triangles[t] >> BLOCK_SHIFT) ^ x) |
        ((triangles[t + 1] >> BLOCK_SHIFT) ^ y) |
        ((triangles[t + 2] >> BLOCK_SHIFT) ^ z);
      if (difference) break;
    }
    const key = (z * KEY_RADIX + y) * KEY_RADIX + x;
    let number = numberByKey.get(key);
    if (number === undefined) {
      number = blocks.length;
      numberByKey.set(key, number);
      blocks.push(emptyBlock([x, y, z]));
    }
    addGround(blocks[number].ground, triangles, first, end);
    blocks[number].triangles += end - first;
    runBlocks.push(number);
    runStarts.push(first);
    first = end;
  }
  runStarts.push(count);
  return { blocks, runs: sortRuns(blocks, runBlocks.values, runStarts.values) };
}

/** A counting sort of the runs by block, which also sets each block's `from` and `to`. A run ends where the next starts. */
function sortRuns(blocks: Block[], runBlocks: Int32Array, runStarts: Int32Array): Int32Array {
  const lengths = new Int32Array(blocks.length);
  for (let run = 0; run < runBlocks.length; run++) lengths[runBlocks[run]] += 2;
  let taken = 0;
  for (const [number, block] of blocks.entries()) {
    block.from = taken;
    block.to = taken;
    taken += lengths[number];
  }

  const runs = new Int32Array(taken);
  for (let run = 0; run < runBlocks.length; run++) {
    const block = blocks[runBlocks[run]];
    runs[block.to] = runStarts[run];
    runs[block.to + 1] = runStarts[run + 1];
    block.to += 2;
  }
  return runs;
}

function emptyBlock(place: number[]): Block {
  const reach = boundsFrom((axis) => [
    (place[axis] << BLOCK_SHIFT) - TRIANGLE_EXTENT,
    ((place[axis] + 1) << BLOCK_SHIFT) + TRIANGLE_EXTENT,
  ]);
  return { reach, ground: noGround(), triangles: 0, from: 0, to: 0 };
}

export function hasGround({ ground }: Pick<Block, 'ground'>): boolean {
  return ground.min[2] <= ground.max[2];
}

export function noGround(): Bounds {
  return boundsFrom(() => [2 ** 30, -1]);
}

/** Widens a box to hold the walkable faces among some triangles. */
export function addGround(ground: Bounds, triangles: Int32Array, first: number, end: number): Bounds {
  const { min, max } = ground;
  for (let t = first * TRIANGLE_WORDS; t < end * TRIANGLE_WORDS; t += TRIANGLE_WORDS) {
    if (triangles[t + GRADIENT] === STEEP) continue;
    for (let axis = 0; axis < 3; axis++) {
      for (let at = t + axis; at < t + GRADIENT; at += 3) {
        if (triangles[at] < min[axis]) min[axis] = triangles[at];
        if (triangles[at] > max[axis]) max[axis] = triangles[at];
      }
    }
  }
  return ground;
}

/** Copies the triangles that may reach into a box, and returns them. `parts` has the `from` and `to` of each block to search. */
export function gather(
  triangles: Int32Array,
  runs: Int32Array,
  parts: number[],
  { min, max }: Bounds,
  into: Int32Array,
): Int32Array {
  const [west, south, bottom] = min.map((low) => (low - TRIANGLE_EXTENT) | 0);
  const [east, north, top] = max.map((high) => (high + TRIANGLE_EXTENT) | 0);
  let length = 0;
  for (let part = 0; part < parts.length; part += 2) {
    for (let run = parts[part]; run < parts[part + 1]; run += 2) {
      for (let t = runs[run] * TRIANGLE_WORDS, end = runs[run + 1] * TRIANGLE_WORDS; t < end; t += TRIANGLE_WORDS) {
        const x = triangles[t];
        const y = triangles[t + 1];
        const z = triangles[t + 2];
        // One of these differences is negative if the triangle's first corner is outside.
        if (((x - west) | (east - x) | (y - south) | (north - y) | (z - bottom) | (top - z)) < 0) continue;
        for (let word = 0; word < TRIANGLE_WORDS; word++) into[length++] = triangles[t + word];
      }
    }
  }
  return into.subarray(0, length);
}
