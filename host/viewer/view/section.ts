import type { PreviewChunk } from '../../api/preview-format.ts';

/** Where triangles cross a height: x, y and z for both ends of each line. */
export function sectionOf({ positions, indices }: PreviewChunk, z: number): Float32Array {
  const ends: number[] = [];
  for (let triangle = 0; triangle < indices.length; triangle += 3) {
    // A triangle that crosses has exactly two edges that do.
    for (let edge = 0; edge < 3; edge++) {
      const from = 3 * indices[triangle + edge];
      const to = 3 * indices[triangle + ((edge + 1) % 3)];
      const fromHeight = positions[from + 2] - z;
      const toHeight = positions[to + 2] - z;
      const crosses = Math.min(fromHeight, toHeight) < 0 && Math.max(fromHeight, toHeight) >= 0;
      if (!crosses) continue;
      const share = fromHeight / (fromHeight - toHeight);
      const x = positions[from] + share * (positions[to] - positions[from]);
      const y = positions[from + 1] + share * (positions[to + 1] - positions[from + 1]);
      ends.push(x, y, z);
    }
  }
  return Float32Array.from(ends);
}
