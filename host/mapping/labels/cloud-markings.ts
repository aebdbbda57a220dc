// The slow and forbidden ground that the labels of a finished cloud show, or those of a live map's surface.
import type { CheckedCloud, LabelVoxels } from '../../base/cloud.ts';
import { checkLabels, type Labels } from '../../base/label-ids.ts';
import { speedsOf } from '../../base/labels.ts';
import type { Marking } from '../../base/marking.ts';
import type { Robot } from '../../robot/robot.ts';
import { decodeBlocks } from './label-format.ts';
import { blocksAround, markingsOfPatches, PatchFinder } from './patches.ts';
import { Sightings } from './sightings.ts';
import {
  FORBIDDEN,
  type LabelGrid,
  labelGridFor,
  scoreOf,
  STATE,
  stateOf,
  SURE_SCORE,
  verdictOf,
  VOXEL_WORDS,
} from './voxels.ts';

type Blocks = Map<number, Int32Array>;

/** One marking for each speed. Each place takes the label of the points that are nearest to it. */
export function markingsOfCloud(cloud: CheckedCloud, robot: Robot, cellSize: number): Marking[] {
  const { points, labels, labelVoxels, keepsStrays = false } = cloud;
  const table = labelVoxels ?? labels;
  if (!table || !robot.terrain) return [];
  const speeds = speedsOf(table, robot.terrain);
  if (speeds.every((speed) => speed === 1)) return [];

  const grid = labelGridFor(robot, cellSize);
  grid.columnSize = labelVoxels?.columnSize ?? grid.columnSize;
  const paces = Array.from(speeds, (speed) => grid.speeds.indexOf(speed));
  const blocks = labelVoxels ? blocksOfMap(labelVoxels, paces, grid) : blocksOfPoints(points, labels!, paces, grid);
  const finder = new PatchFinder(grid, keepsStrays);
  const reached = [...new Set([...blocks.keys()].flatMap(blocksAround))].sort((a, b) => a - b);
  return markingsOfPatches(
    reached.flatMap((key) => finder.patchesOf(key, blocks)),
    grid,
  );
}

function blocksOfPoints(points: Float64Array, labels: Labels, paces: number[], grid: LabelGrid): Blocks {
  const { ids } = checkLabels(labels, points.length / 3, 'point');
  const sightings = new Sightings(grid);
  for (let at = 0; at < points.length; at += 3)
    sightings.add(points[at], points[at + 1], points[at + 2], paces[ids[at / 3]]);
  return sightings.blocks();
}

/** `paces` has this robot's pace for each of those of the map's robot. */
function blocksOfMap({ words }: LabelVoxels, paces: number[], grid: LabelGrid): Blocks {
  const blocks = decodeBlocks(words, paces.length);
  const fullSpeed = grid.speeds.length - 1;
  for (const voxels of blocks.values()) {
    for (let at = STATE; at < voxels.length; at += VOXEL_WORDS) {
      const before = verdictOf(voxels[at]);
      const score = before === FORBIDDEN ? scoreOf(voxels[at]) : SURE_SCORE;
      voxels[at] = paces[before] === FORBIDDEN ? stateOf(fullSpeed, 0, score) : stateOf(paces[before], 1, 0);
    }
  }
  return blocks;
}
