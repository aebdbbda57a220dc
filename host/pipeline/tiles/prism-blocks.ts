// Measures chunks of prisms, so that each is a block for the schedule. A prism is read once here, and is never rewritten.
import {
  ASSUMED_GROUND,
  CELL,
  PRISM_BOTTOM,
  PRISM_ROLE,
  PRISM_TOP,
  PRISM_WORDS,
  PRISM_X,
  PRISM_Y,
} from '../../../engine/layout.ts';
import { type Bounds, boundsFrom, type Point3, unite } from '../../base/bounds.ts';
import { alignedOrigin, checkExtent, type Geometry } from './quantize.ts';
import { type Block, hasGround } from './triangle-blocks.ts';

/** The greatest word. Its complement is the least. */
const LAST = 2 ** 31 - 1;

/** A block for each chunk, in units from `origin`. That is the geometry's own if it has triangles. */
export function blocksOfPrisms(
  chunks: readonly Int32Array[],
  geometry: Geometry,
  cellSize: number,
): { origin: Point3; blocks: Block[] } {
  const measured = chunks.map(measure);
  const grounds = measured.filter(hasGround).map(({ ground }) => ground);
  let { origin } = geometry;
  if (grounds.length) {
    const { min, max } = grounds.reduce(unite);
    if (!geometry.triangles.length) origin = alignedOrigin(min.map((units) => units / CELL) as Point3);
    const toMetres = cellSize / CELL;
    const withOrigin = boundsFrom((axis) => [
      Math.min(min[axis], origin[axis] * CELL) * toMetres,
      Math.max(max[axis], origin[axis] * CELL) * toMetres,
    ]);
    checkExtent(withOrigin, cellSize);
  }
  const moved = ({ min, max }: Bounds) =>
    boundsFrom((axis) => [min[axis] - origin[axis] * CELL, max[axis] - origin[axis] * CELL]);
  const blocks = measured.map((boxes, chunk) => ({
    reach: moved(boxes.reach),
    ground: moved(boxes.ground),
    triangles: 0,
    from: 0,
    to: 0,
    chunk,
  }));
  return { origin, blocks };
}

/** In the world's units. Sideways, the ground is taken to reach as far as any of the prisms. */
function measure(prisms: Int32Array): Pick<Block, 'reach' | 'ground'> {
  let west = LAST;
  let south = LAST;
  let bottom = LAST;
  let lowestGround = LAST;
  let east = ~LAST;
  let north = ~LAST;
  let top = ~LAST;
  let highestGround = ~LAST;
  for (let at = 0; at < prisms.length; at += PRISM_WORDS) {
    const x = prisms[at + PRISM_X];
    const y = prisms[at + PRISM_Y];
    const z = prisms[at + PRISM_TOP];
    if (x < west) west = x;
    if (x > east) east = x;
    if (y < south) south = y;
    if (y > north) north = y;
    if (z > top) top = z;
    if (prisms[at + PRISM_BOTTOM] < bottom) bottom = prisms[at + PRISM_BOTTOM];
    if (prisms[at + PRISM_ROLE] > ASSUMED_GROUND) continue;
    if (z < lowestGround) lowestGround = z;
    if (z > highestGround) highestGround = z;
  }
  const between = (low: number, high: number): Bounds => ({
    min: [west * CELL, south * CELL, low],
    max: [(east + 1) * CELL - 1, (north + 1) * CELL - 1, high],
  });
  return { reach: between(Math.min(bottom, lowestGround), top), ground: between(lowestGround, highestGround) };
}
