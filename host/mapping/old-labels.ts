// Moves the labels of a map file of version 2 onto its points. They had voxels of their own, and were known only by share.
import type { Point3 } from '../base/bounds.ts';
import type { WordReader } from '../base/file-container.ts';
import { riseBetweenCells, type Robot } from '../robot/robot.ts';
import type { Bins } from './evidence/bins.ts';
import { COLUMN, inUnits, MAX_DISTANCE } from './evidence/grid.ts';
import { SIGHTING, Votes } from './evidence/votes.ts';

/** A block had 64 × 64 columns of voxels. A voxel was a layer high, and as wide as the fewest half cells that make this. */
const BLOCK = 64;
const NARROWEST = 0.04;

export function readOldLabels(
  reader: WordReader,
  { robot, cellSize, labelWords }: { robot: Robot; cellSize: number; labelWords: number },
  bins: Bins,
): void {
  const side = (cellSize / 2) * Math.ceil((2 * NARROWEST) / cellSize);
  const shares = [...new Set([0, 1, ...Object.values(robot.terrain ?? {})])].sort((a, b) => a - b);
  const depth = inUnits(riseBetweenCells(robot, cellSize));
  const votes = new Votes(bins);
  for (let left = labelWords; left > 0;) {
    const [blockX, blockY, length] = reader.take(3);
    const voxels = reader.take(length);
    left -= 3 + length;
    for (let at = 0; at < length; at += 2) {
      // A key is a layer, a row and a column. A state has an index into the shares, and a score that forbids while over 0.
      const [key, state] = [voxels[at], voxels[at + 1]];
      const x = (blockX * BLOCK + (key & (BLOCK - 1)) + 0.5) * side;
      const y = (blockY * BLOCK + ((key >> 6) & (BLOCK - 1)) + 0.5) * side;
      const sightings = Math.ceil((state >> 24) / SIGHTING);
      const share = sightings > 0 ? 0 : shares[state & 0xffff];
      if (share === undefined || Math.max(Math.abs(x), Math.abs(y)) > MAX_DISTANCE)
        throw reader.damaged('its labels are malformed');
      const point = pointOfVoxel(bins, [inUnits(x), inUnits(y), (key >> 12) * COLUMN], inUnits(side), depth);
      for (let i = 0; point && i < Math.max(sightings, 1); i++) votes.add(...point, bins.labels.numberOfShare(share));
    }
  }
  votes.count();
}

/** The point nearest to a voxel's middle, in its own column if there is one. A voxel marked ground `depth` under it. */
function pointOfVoxel(bins: Bins, [x, y, z]: Point3, side: number, depth: number): Point3 | undefined {
  let nearest: Point3 | undefined;
  let least = Infinity;
  bins.forEachNear(x, y, side + COLUMN, z - COLUMN - depth, z + COLUMN, (_bin, _at, east, north, height) => {
    const isBeside = Math.max(Math.abs(east - x), Math.abs(north - y)) > side / 2;
    const distance = Math.hypot(east - x, north - y, height - z) + (isBeside ? COLUMN + depth : 0);
    if (distance < least) [nearest, least] = [[east, north, height], distance];
  });
  return nearest;
}
