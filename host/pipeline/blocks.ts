// Sorts triangles into blocks of space, so that a window finds its own without looking at all.
import { CELL_SHIFT, GRADIENT, STEEP, TRIANGLE_EXTENT, TRIANGLE_WORDS } from '../../engine/layout.ts';
import { IntegerList } from '../arrays.ts';
import { type Bounds, boundsFrom } from '../scene.ts';

/** A block is a cube of 64 cells, and holds the triangles whose first corner is in it. */
const BLOCK_SHIFT = CELL_SHIFT + 6;
const KEY_RADIX = 2 ** 17;

export interface Block {
  /** The box that its triangles stay in. */
  reach: Bounds;
  /** The box around its walkable faces; inside out if it has none. */
  ground: Bounds;
  triangles: number;
  /** Its part of the runs. */
  from: number;
  to: number;
}

/** `runs` has the first triangle and the end of each stretch that is in one block, block by block. */
export function blocksOf(triangles: Int32Array): { blocks: Block[]; runs: Int32Array } {
  const numbers = new Map<number, number>();
  const blocks: Block[] = [];
  const [owners, starts] = [new IntegerList(), new IntegerList()];
  const count = triangles.length / TRIANGLE_WORDS;
  for (let first = 0, end; first < count; first = end) {
    const x = triangles[first * TRIANGLE_WORDS] >> BLOCK_SHIFT;
    const y = triangles[first * TRIANGLE_WORDS + 1] >> BLOCK_SHIFT;
    const z = triangles[first * TRIANGLE_WORDS + 2] >> BLOCK_SHIFT;
    for (end = first + 1; end < count; end++) {
      const t = end * TRIANGLE_WORDS;
      if (
        ((triangles[t] >> BLOCK_SHIFT) ^ x) |
        ((triangles[t + 1] >> BLOCK_SHIFT) ^ y) |
        ((triangles[t + 2] >> BLOCK_SHIFT) ^ z)
      )
        break;
    }
    const key = (z * KEY_RADIX + y) * KEY_RADIX + x;
    const number = numbers.get(key) ?? numbers.set(key, blocks.push(emptyBlock([x, y, z])) - 1).get(key)!;
    addGround(blocks[number].ground, triangles, first, end);
    blocks[number].triangles += end - first;
    blocks[number].to += 2;
    owners.push(number);
    starts.push(first);
  }
  starts.push(count);

  const runs = new Int32Array(2 * owners.length);
  let taken = 0;
  for (const block of blocks) [block.from, block.to, taken] = [taken, taken, taken + block.to];
  const edges = starts.values;
  owners.values.forEach((owner, run) => {
    runs[blocks[owner].to++] = edges[run];
    runs[blocks[owner].to++] = edges[run + 1];
  });
  return { blocks, runs };
}

function emptyBlock(place: number[]): Block {
  const reach = boundsFrom((axis) => [
    (place[axis] << BLOCK_SHIFT) - TRIANGLE_EXTENT,
    ((place[axis] + 1) << BLOCK_SHIFT) + TRIANGLE_EXTENT,
  ]);
  return { reach, ground: noGround(), triangles: 0, from: 0, to: 0 };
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

/** Copies the triangles of some blocks that may reach into a box. Returns those that were copied. */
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
        if (((x - west) | (east - x) | (y - south) | (north - y) | (z - bottom) | (top - z)) < 0) continue;
        for (let word = 0; word < TRIANGLE_WORDS; word++) into[length++] = triangles[t + word];
      }
    }
  }
  return into.subarray(0, length);
}
