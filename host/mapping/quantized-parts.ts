// Geometry in pieces that come and go, and the slabs that they bear on.
import { CELL, GRADIENT, TRIANGLE_WORDS } from '../../engine/layout.ts';
import { groupBy } from '../base/arrays.ts';
import { type Bounds, boundsOf, overlap, type Point3, unite } from '../base/bounds.ts';
import { NavMeshError } from '../base/errors.ts';
import { soupOf, type TriangleSoup } from '../base/scene.ts';
import { MAX_EXTENT_CELLS } from '../navmesh/slab.ts';
import type { BuildConfig } from '../pipeline/config.ts';
import type { Scratch } from '../pipeline/scratch.ts';
import { type Geometry, quantize } from '../pipeline/tiles/quantize.ts';
import { type VastChoice, vastSceneCheck } from '../pipeline/vast-scene.ts';

/** Each triangle is quantized alone, so pieces put together are exactly what the whole would give. */
export interface Piece extends Geometry {
  /** In metres. */
  bounds: Bounds;
}

/** In metres. A building's model is kept in squares of this side, so that an update takes only those near it. */
const PIECE_SIDE = 6;

export function piecesOf(
  { positions }: TriangleSoup,
  { settings, robot }: BuildConfig,
  scratch: Scratch,
  vast: VastChoice,
): Piece[] {
  const onArea = vastSceneCheck(vast, positions.length / 9, settings.cellSize);
  const squareOf = (face: number) => [0, 1].map((axis) => Math.floor(positions[9 * face + axis] / PIECE_SIDE)).join();
  return Array.from(groupBy(Array(positions.length / 9).keys(), squareOf).values(), (faces) => {
    const part = new Float64Array(9 * faces.length);
    faces.forEach((face, i) => part.set(positions.subarray(9 * face, 9 * face + 9), 9 * i));
    const { origin, triangles } = quantize(soupOf(part), settings.cellSize, robot.maxSlope, scratch, { onArea });
    return { origin, triangles: triangles.slice(), bounds: boundsOf(part) };
  });
}

/** Adds a box to some that do not overlap, and keeps them so by merging. */
export function addMerging(boxes: Bounds[], box: Bounds): void {
  const at = boxes.findIndex((other) => overlap(box, other));
  if (at < 0) return void boxes.push(box);
  const [other] = boxes.splice(at, 1);
  addMerging(boxes, unite(box, other));
}

export function joinGeometries(parts: Geometry[], scratch: Scratch): Geometry {
  const pieces = parts.filter(({ triangles }) => triangles.length);
  const origin = [0, 1, 2].map((axis) =>
    pieces.reduce((low, piece) => Math.min(low, piece.origin[axis]), pieces[0]?.origin[axis] ?? 0),
  ) as Point3;
  const joined = scratch.uninitialized(
    'joined',
    pieces.reduce((sum, piece) => sum + piece.triangles.length, 0),
  );
  let end = 0;
  for (const piece of pieces) {
    joined.set(piece.triangles, end);
    for (let axis = 0; axis < 3; axis++) {
      const cells = piece.origin[axis] - origin[axis];
      if (cells > MAX_EXTENT_CELLS)
        throw new NavMeshError('too-large', `the map is over ${MAX_EXTENT_CELLS} cells across; use larger cells`);
      for (let t = end; cells && t < end + piece.triangles.length; t += TRIANGLE_WORDS) {
        for (let at = t + axis; at < t + GRADIENT; at += 3) joined[at] += cells * CELL;
      }
    }
    end += piece.triangles.length;
  }
  return { origin, triangles: joined };
}
