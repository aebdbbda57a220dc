// Labelled voxels as words for a map's file. For each block in order: its x and y, its count of words, and its voxels.
import { NavMeshError } from '../../base/errors.ts';
import {
  blockAt,
  blockKey,
  FORBIDDEN,
  LEVEL_SHIFT,
  MAX_BLOCK,
  MAX_LEVEL,
  paceOf,
  STATE,
  VOXEL_WORDS,
} from './voxels.ts';

const HEAD_WORDS = 3;

export function encodeBlocks(blocks: ReadonlyMap<number, Int32Array>): Int32Array {
  const sorted = [...blocks].sort(([a], [b]) => a - b);
  const words = new Int32Array(sorted.reduce((sum, [, voxels]) => sum + HEAD_WORDS + voxels.length, 0));
  let at = 0;
  for (const [key, voxels] of sorted) {
    words.set([...blockAt(key), voxels.length], at);
    words.set(voxels, at + HEAD_WORDS);
    at += HEAD_WORDS + voxels.length;
  }
  return words;
}

export function decodeBlocks(words: Int32Array, paces: number): Map<number, Int32Array> {
  const blocks = new Map<number, Int32Array>();
  for (let at = 0; at < words.length;) {
    const [x, y, length] = words.subarray(at, at + HEAD_WORDS);
    const voxels = words.slice(at + HEAD_WORDS, at + HEAD_WORDS + length);
    const isWhole = voxels.length === length && length % VOXEL_WORDS === 0;
    if (!isWhole || Math.max(Math.abs(x), Math.abs(y)) > MAX_BLOCK - 2 || !areSound(voxels, paces))
      throw new NavMeshError('bad-map', 'its labels are damaged; copy or save it again');
    blocks.set(blockKey(x, y), voxels);
    at += HEAD_WORDS + length;
  }
  return blocks;
}

function areSound(voxels: Int32Array, paces: number): boolean {
  for (let at = 0; at < voxels.length; at += VOXEL_WORDS) {
    const pace = paceOf(voxels[at + STATE]);
    const isInOrder = at === 0 || voxels[at] > voxels[at - VOXEL_WORDS];
    if (!isInOrder || Math.abs(voxels[at] >> LEVEL_SHIFT) >= MAX_LEVEL) return false;
    if (pace === FORBIDDEN || pace >= paces) return false;
  }
  return true;
}
