// Turns a body into the tables that the kernels use to test it: the masks of its parts (part-masks.ts), and their walk.
//
// The kernels find the places of a mask by a *walk* over the ground, outward from the robot's cell, R. Each step reaches one
// cell from its neighbours nearer to R, by following their links. So the footprint lies on the robot's own storey, even on
// stairs and under bridges.
//
//     · ← · ← · → · → ·
//     ↑   ↑   ↑   ↑   ↑
//     · ← · ← R → · → ·
//     ↓   ↓   ↓   ↓   ↓
//     · ← · ← · → · → ·
import type { Band, FootprintTable } from '../../engine/contract.ts';
import {
  ALL_CHANNELS,
  ALWAYS,
  EAST,
  MASK_WORDS,
  NORTH,
  SOMEWHERE,
  SOUTH,
  WEST,
  WHOLE_CELL,
} from '../../engine/layout.ts';
import { concatenate } from '../base/arrays.ts';
import { NO_LIMIT } from '../robot/limits.ts';
import { baseOf, type Robot } from '../robot/robot.ts';
import { masksOf, type MaskSettings, type PartMasks, patchMaskSide, subcellOffset } from './part-masks.ts';
import type { Posture } from './postures.ts';
import { tiltWeights } from './tilt-weights.ts';
import { wheelTable } from './wheel-table.ts';

/** A cell at an offset from the robot's, with its mask entries for each part and word. */
interface Offset {
  x: number;
  y: number;
  entries: Int32Array[][];
}

export function footprintTable(robot: Robot, posture: Posture, settings: MaskSettings): FootprintTable {
  const { period, subchannelCount, reach, isRigid } = settings;
  const masks = posture.map(({ footprints, band }) => masksOf({ footprints, isBase: band.isBase === 1 }, settings));
  const offsets = offsetsToWalk(reach, masks, isRigid);
  const farthest = offsets.at(-1)!;
  // For a rigid body, uneven ground is a boundary too, and that may lie anywhere under it.
  const nearestNotAlwaysCovered = offsets.find((offset) => isRigid || !isAlwaysCovered(offset)) ?? farthest;
  const hasTiltLimit = !isRigid && Math.min(robot.maxIncline, robot.maxRoll) < NO_LIMIT;
  const tableOf = (band: Band, part: number) => ({
    band,
    masks: concatenate(farthest.entries[part].flatMap((_, word) => offsets.map(({ entries }) => entries[part][word]))),
    patchMasks: masks[part].patchMasks,
  });
  return {
    channelCount: settings.channels,
    period,
    words: farthest.entries[0].length,
    subchannelCount,
    reach,
    inradiusSquared: squaredLength(nearestNotAlwaysCovered),
    circumradiusSquared: squaredLength(farthest) + 1,
    patchMaskSide: patchMaskSide(reach),
    walkLength: offsets.length,
    walk: walkSteps(offsets, reach),
    parts: posture.map(({ band }, part) => tableOf(band, part)),
    tiltWeights: hasTiltLimit ? tiltWeights(baseOf(robot), settings, period, offsets) : new Int32Array(0),
    ...(isRigid ? wheelTable(robot, settings, offsets) : { wheels: new Int32Array(0), contacts: 0 }),
  };
}

/** Whether any obstacle in this cell rules out every yaw, wherever the robot is in its own cell. */
function isAlwaysCovered({ entries }: Offset): boolean {
  const rulesOutAll = (channels: number, at: number) => at % MASK_WORDS !== ALWAYS || channels === ALL_CHANNELS;
  return entries.flat().every((entry) => entry.every(rulesOutAll));
}

/** Every cell in a mask, and every cell on the way to one, nearest first. A rigid body may lean over any cell within reach. */
function offsetsToWalk(reach: number, masks: PartMasks[], isRigid: boolean): Offset[] {
  const all: Offset[] = [];
  for (let y = -reach; y <= reach; y++) {
    for (let x = -reach; x <= reach; x++) all.push({ x, y, entries: masks.map(({ entriesAt }) => entriesAt(x, y)) });
  }
  all.sort((a, b) => squaredLength(a) - squaredLength(b));

  // The tilt needs the four cells beside the robot's own.
  const needed = new Set([keyOf(0, 0), keyOf(1, 0), keyOf(-1, 0), keyOf(0, 1), keyOf(0, -1)]);
  for (const { x, y, entries } of all.toReversed()) {
    const isInMask = entries.flat().some((entry) => entry[MASK_WORDS * WHOLE_CELL + SOMEWHERE]);
    if (!isInMask && !needed.has(keyOf(x, y)) && !(isRigid && Math.hypot(x, y) < reach + 0.5)) continue;
    needed.add(keyOf(x, y));
    needed.add(keyOf(x - Math.sign(x), y));
    needed.add(keyOf(x, y - Math.sign(y)));
  }
  return all.filter(({ x, y }) => needed.has(keyOf(x, y)));
}

/** Each cell is reached from its two inward neighbours, so that every edge under the footprint is crossed once. */
function walkSteps(offsets: Offset[], reach: number): Int32Array {
  const stepOf = new Map(offsets.map(({ x, y }, step) => [keyOf(x, y), step]));
  return Int32Array.from(
    offsets.flatMap(({ x, y }) => {
      const alongX = 4 * stepOf.get(keyOf(x - Math.sign(x), y))! + (x > 0 ? EAST : WEST);
      const alongY = 4 * stepOf.get(keyOf(x, y - Math.sign(y)))! + (y > 0 ? NORTH : SOUTH);
      const isMostlyAlongX = Math.abs(x) >= Math.abs(y);
      const fromA = isMostlyAlongX ? alongX : alongY;
      const sideways = isMostlyAlongX ? alongY : alongX;
      // A cell on an axis has only one inward neighbour.
      const fromB = x === 0 || y === 0 ? fromA : sideways;
      return [fromA, fromB, subcellOffset(x, y, reach), x * x + y * y];
    }),
  );
}

function keyOf(x: number, y: number): number {
  return y * 1024 + x;
}

function squaredLength({ x, y }: Offset): number {
  return x * x + y * y;
}
