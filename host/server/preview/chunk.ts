// What the previews of triangles and of points share.
import type { PreviewChunk } from '../../api/preview-format.ts';
import { boundsOf, type Point3 } from '../../base/bounds.ts';

/** The most triangles or points in a chunk. The page indexes one between two pictures. */
export const CHUNK_SIZE = 32_768;

export interface Vertices {
  positions: ArrayLike<number>;
  colours?: Uint8Array;
}

/** A preview has single precision, so its positions count from a whole metre nearby. */
export function originOf(positions: ArrayLike<number>): Point3 {
  return boundsOf(positions).min.map(Math.floor) as Point3;
}

/** The positions and colours of the picked vertices. */
export function gather(
  { positions, colours }: Vertices,
  picked: ArrayLike<number>,
  origin: Point3,
): Pick<PreviewChunk, 'positions' | 'colours'> {
  const chunk = {
    positions: new Float32Array(3 * picked.length),
    colours: new Uint8Array(colours ? 3 * picked.length : 0),
  };
  for (let i = 0; i < picked.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      chunk.positions[3 * i + axis] = positions[3 * picked[i] + axis] - origin[axis];
      if (colours) chunk.colours[3 * i + axis] = colours[3 * picked[i] + axis];
    }
  }
  return chunk;
}
