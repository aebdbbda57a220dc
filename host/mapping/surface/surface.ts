import { joinSoups, type TriangleSoup } from '../../base/scene.ts';
import { fitPlane, setPlane } from '../surfels/plane-fit.ts';
import { FLAGS, HAS_PLANE, RECORD, Surfels } from '../surfels/surfels.ts';
import { Mesher } from './mesher.ts';

/** A normal with more than this much z belongs to a floor or a slope. */
const UPWARD = 0.5;

/**
 * The triangles of the surface through some surfels. Where the sides from which they were seen are unknown, only level
 * surfaces are meshed, facing up, and the rest become specks.
 */
export function surfaceOfSurfels(original: Surfels, voxelSize: number, sides: 'known' | 'unknown'): TriangleSoup {
  // A copy gets the planes, so that looking at a map does not change it.
  const surfels = new Surfels();
  for (const { x, y, z, records, end } of original.blocks()) {
    Object.assign(surfels.blockOrNew(x, y, z), { records: records.slice(0, end), end });
  }
  const filled = [...surfels.blocks()].filter(({ end }) => end);

  const normal = new Float64Array(3);
  for (const block of filled) {
    for (let at = 0; at < block.end; at += RECORD) {
      const [x, y, z] = [0, 1, 2].map((axis) => Math.floor(block.position(at, axis)));
      const isFlat = fitPlane(surfels, x, y, z, 1, normal) || fitPlane(surfels, x, y, z, 2, normal);
      if (isFlat && (sides === 'known' || Math.abs(normal[2]) >= UPWARD)) setPlane(block.records, at, normal);
      else block.records[at + FLAGS] &= ~HAS_PLANE;
    }
  }

  // The surface can reach a little way into the blocks around.
  for (const { x, y, z } of filled) {
    for (let i = 0; i < 27; i++)
      surfels.blockOrNew(x + (i % 3) - 1, y + (Math.floor(i / 3) % 3) - 1, z + Math.floor(i / 9) - 1);
  }
  const mesher = new Mesher(surfels, voxelSize);
  return joinSoups(Array.from(surfels.blocks(), (block) => mesher.mesh(block).slice()));
}
