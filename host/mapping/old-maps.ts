// Reads the points of map files of versions 1 and 2. They kept *surfels*, in blocks of 16³ voxels, and no air unless strict.
import type { WordReader } from '../base/file-container.ts';
import type { Robot } from '../robot/robot.ts';
import type { Bins } from './evidence/bins.ts';
import { COLUMN_SIZE, MAX_DISTANCE, MAX_HEIGHT, UNITS_A_METRE } from './evidence/grid.ts';
import { Hits } from './evidence/hits.ts';
import { FROM_ABOVE, MAX_SCORE, OPAQUE, packView, TRODDEN, WEIGHT_BITS } from './evidence/point.ts';
import { readOldLabels } from './old-labels.ts';

/** By version: the 16-bit numbers of a surfel, and where its normal is among them. The first seven are the same in both. */
const LAYOUTS = { 1: { length: 14, normal: 11 }, 2: { length: 11, normal: 7 } };
const [VOXEL, MEAN, WEIGHT, STAMP, FLAGS] = [0, 1, 4, 6, 10];
const SEEN_FROM_ABOVE = 2;
/** Means and normals are in these parts of a voxel. */
const PARTS = 4096;

export interface OldMap {
  version: 1 | 2;
  blocks: number;
  voxelSize: number;
  cellSize: number;
  robot: Robot;
  /** Version 2 also kept copies of its points by the bin, which are of no more use. */
  bins?: number;
  airRecords?: number;
  labelWords: number;
}

export function readOldPoints(reader: WordReader, map: OldMap, bins: Bins): void {
  const hits = new Hits(bins);
  for (let block = 0; block < map.blocks; block++) readBlock(reader, map, hits);
  hits.merge();
  for (let bin = 0; bin < (map.bins ?? 0); bin++) {
    const [, , , points, changes] = reader.take(5);
    reader.take(2 * (points + changes));
  }
  for (let record = 0; record < (map.airRecords ?? 0); record++) readAir(reader, map.cellSize, bins);
  readOldLabels(reader, map, bins);
}

function readBlock(reader: WordReader, { version, voxelSize }: OldMap, hits: Hits): void {
  const { length, normal } = LAYOUTS[version];
  const [x, y, z, count] = reader.take(4);
  const surfels = new Int16Array(reader.take(Math.ceil((count * length) / 2)).buffer);
  for (let at = 0; at < count * length; at += length) {
    const [east, north, up] = [x, y, z].map((block, axis) => {
      const voxel = 16 * block + ((surfels[at + VOXEL] >> (4 * axis)) & 15);
      return (voxel + surfels[at + MEAN + axis] / PARTS) * voxelSize;
    });
    if (Math.max(Math.abs(east), Math.abs(north)) > MAX_DISTANCE || Math.abs(up) > MAX_HEIGHT)
      throw reader.damaged('a block is out of range');
    const [viewX, viewY, viewZ] = [0, 1, 2].map((axis) => surfels[at + normal + axis] / PARTS);
    const isFromAbove = version === 1 ? viewZ > 0 : surfels[at + FLAGS] & SEEN_FROM_ABOVE;
    // No frame ever hit the ground that was laid around the robot's feet. It reached past the body, so it is only a guess.
    const weight = surfels[at + STAMP] ? Math.max(surfels[at + WEIGHT] & WEIGHT_BITS, 1) : TRODDEN;
    const state = weight | MAX_SCORE | OPAQUE | (isFromAbove ? FROM_ABOVE : 0);
    hits.add(east * UNITS_A_METRE, north * UNITS_A_METRE, up * UNITS_A_METRE, state, packView(viewX, viewY, viewZ));
  }
}

/** A record is a layer of 8 × 8 cubes. A cube was the cell's size, doubled or halved until it was about 0.2 m. */
function readAir(reader: WordReader, cellSize: number, bins: Bins): void {
  const [x, y, z, ...bits] = reader.take(5);
  const side = (2 * cellSize * 2 ** Math.round(Math.log2(COLUMN_SIZE / cellSize))) / COLUMN_SIZE;
  if (Math.max(Math.abs(x), Math.abs(y)) * 8 * side * COLUMN_SIZE > MAX_DISTANCE)
    throw reader.damaged('its air is out of range');
  const within = (cube: number) =>
    Array.from(
      { length: Math.round((cube + 1) * side) - Math.round(cube * side) },
      (_, i) => Math.round(cube * side) + i,
    );
  for (let cube = 0; cube < 64; cube++) {
    if (!(bits[cube >> 5] & (1 << cube))) continue;
    for (const row of within(8 * y + (cube >> 3))) {
      for (const column of within(8 * x + (cube & 7)))
        for (const layer of within(z)) bins.markAirSeen(column, row, layer);
    }
  }
}
