// Turns a footprint's masks into the tables that the kernels use to test it.
//
// A mask says which places the footprint covers in one channel. The tables say the reverse: for each place around the
// robot, the set of channels that cover it. An obstacle then rules out many channels with one look-up, and the channels
// that no obstacle rules out are those that fit.
//
// The kernels find the places by a *walk* over the ground, outward from the robot's cell, R. Each step reaches one cell
// from its neighbours nearer to R, by following their links. So the footprint lies on the robot's own storey, even on
// stairs and under bridges.
//
//     · ← · ← · → · → ·
//     ↑   ↑   ↑   ↑   ↑
//     · ← · ← R → · → ·
//     ↓   ↓   ↓   ↓   ↓
//     · ← · ← · → · → ·
import type { FootprintTable } from '../../engine/contract.ts';
import {
  ALL_CHANNELS,
  CELL,
  EAST,
  EVERYWHERE,
  GUARD_CHANNELS,
  MASK_WORDS,
  NORTH,
  SOMEWHERE,
  SOUTH,
  STEP_MASKS,
  SUBCELLS,
  SUBCELLS_ACROSS,
  WEST,
  WHOLE_CELL,
  WORD_CHANNELS,
} from '../../engine/layout.ts';
import { concatenate } from '../base/arrays.ts';
import type { Settings } from '../navmesh/settings.ts';
import { channelPeriod, circle, circumradius, type Footprint } from '../robot/footprint.ts';
import { isolatedMask, type MaskGrid, SWEEP_TOLERANCE, sweptMask } from '../robot/masks.ts';
import { NO_LIMIT } from '../robot/limits.ts';
import type { Robot } from '../robot/robot.ts';
import { tiltWeights } from './tilt-weights.ts';

/**
 * The most that rounding moves a point of a triangle along an axis, in units: a half when it is quantized, when it
 * is cut, when it is sliced by height and when an edge is followed across a row.
 */
const ROUNDING = 2;

/** A cell at an offset from the robot's, with its mask entries for each word. */
interface Offset {
  x: number;
  y: number;
  entries: Int32Array[];
}

type MaskSettings = Settings & { period: number };

/** A footprint's masks under one of the two methods. */
interface Masks {
  /** The mask entries of the cell at an offset, for each word. */
  entriesAt(x: number, y: number): Int32Array[];
  patchMasks: Int32Array;
}

/** The farthest cell, along an axis, that the footprint can touch from within its own. */
export function reachOf(footprint: Footprint, { cellSize, clearance }: Settings): number {
  return Math.floor((circumradius(footprint) + clearance + SWEEP_TOLERANCE) / cellSize + ROUNDING / CELL) + 1;
}

/** Channel k looks like channel k mod this. A roll limit tells the front of even a round robot from its side. */
export function periodOf({ footprint, maxRoll }: Robot, { channels }: Settings): number {
  const period = channelPeriod(footprint, channels);
  if (maxRoll === NO_LIMIT) return period;
  return (channels / 2) % period === 0 ? channels / 2 : channels;
}

export function footprintTable(robot: Robot, settings: Settings): FootprintTable {
  const { footprint } = robot;
  const period = periodOf(robot, settings);
  const hasTiltLimit = Math.min(robot.maxIncline, robot.maxRoll) < NO_LIMIT;
  const reach = reachOf(footprint, settings);
  const makeMasks = settings.method === 'plain' ? plainMasks : soundMasks;
  const { entriesAt, patchMasks } = makeMasks(footprint, { ...settings, period }, reach);
  const offsets = offsetsToWalk(reach, entriesAt);
  const farthest = offsets.at(-1)!;
  const nearestNotAlwaysCovered = offsets.find((offset) => !isAlwaysCovered(offset)) ?? farthest;
  const entriesByWord = farthest.entries.map((_, word) => offsets.map(({ entries }) => entries[word]));
  return {
    words: entriesByWord.length,
    reach,
    inradiusSquared: squaredLength(nearestNotAlwaysCovered),
    circumradiusSquared: squaredLength(farthest) + 1,
    patchMaskSide: patchMaskSide(reach),
    walkLength: offsets.length,
    walk: walkSteps(offsets, reach),
    masks: concatenate(entriesByWord.flat()),
    patchMasks,
    tiltWeights: hasTiltLimit ? tiltWeights(footprint, settings, period, offsets) : new Int32Array(0),
  };
}

/** Whether any obstacle in this cell rules out every channel, wherever the robot is in its own cell. */
function isAlwaysCovered({ entries }: Offset): boolean {
  return entries.every((entry) => entry.every((channels) => channels === ALL_CHANNELS));
}

/** The paper's masks: the cells that a robot touches when it stands at the centre of its cell. */
function plainMasks(footprint: Footprint, settings: MaskSettings, reach: number): Masks {
  const { cellSize } = settings;
  const tables = channelWords(footprint, settings, { pitch: cellSize, halfSide: cellSize / 2, radius: reach });
  const entriesAt = (x: number, y: number) => {
    const at = (y + reach) * (2 * reach + 1) + x + reach;
    return tables.map((table) => new Int32Array(MASK_WORDS * STEP_MASKS).fill(table[at]));
  };
  return { entriesAt, patchMasks: new Int32Array(0) };
}

/**
 * Masks that hold wherever the robot stands. They begin as the subcells that it can touch from anywhere in one subcell,
 * and are then combined over the subcells of its cell, or of a patch.
 */
function soundMasks(footprint: Footprint, settings: MaskSettings, reach: number): Masks {
  const side = patchMaskSide(reach);
  const pitch = settings.cellSize / SUBCELLS_ACROSS;
  const halfSide = pitch + (ROUNDING * settings.cellSize) / CELL;
  const tables = channelWords(footprint, settings, { pitch, halfSide, radius: side >> 1 });
  const somewhere = tables.map((table) => overSquare(table, side, SUBCELLS_ACROSS));
  const everywhere = tables.map((table) => inverted(overSquare(inverted(table), side, SUBCELLS_ACROSS)));

  const entriesOf = (firstSubcell: number, word: number) => {
    const entries = new Int32Array(MASK_WORDS * STEP_MASKS);
    for (let subcell = 0; subcell < SUBCELLS; subcell++) {
      const at = firstSubcell + (subcell >> 3) * side + (subcell & 7);
      entries[MASK_WORDS * subcell + SOMEWHERE] = somewhere[word][at];
      entries[MASK_WORDS * subcell + EVERYWHERE] = everywhere[word][at];
      entries[MASK_WORDS * WHOLE_CELL + SOMEWHERE] |= somewhere[word][at];
      entries[MASK_WORDS * WHOLE_CELL + EVERYWHERE] |= everywhere[word][at];
    }
    return entries;
  };
  const entriesAt = (x: number, y: number) => tables.map((_, word) => entriesOf(subcellOffset(x, y, reach), word));

  const subcellsAcrossPatch = SUBCELLS_ACROSS / settings.refinement;
  const patchMasks = tables.flatMap((table) => {
    const forBlockedSubcell = overSquare(table, side, subcellsAcrossPatch);
    const forBlockedCell = overSquare(forBlockedSubcell, side, SUBCELLS_ACROSS);
    return [forBlockedSubcell, forBlockedCell];
  });
  return { entriesAt, patchMasks: concatenate(patchMasks) };
}

/** For each word, a grid of the channels whose swept masks hold each square. Channels that look alike share a bit. */
function channelWords(
  footprint: Footprint,
  { channels, clearance, period }: MaskSettings,
  grid: MaskGrid,
): Int32Array[] {
  const width = (2 * Math.PI) / channels;
  const padded = { ...footprint, padding: footprint.padding + clearance };
  const masks = Array.from({ length: period }, (_, channel) => sweptMask(padded, channel * width, width, grid));
  // The pose's position needs ground even if it lies outside the footprint, or neighbouring polygons might not join.
  const position = isolatedMask(circle(SWEEP_TOLERANCE), 0, grid);

  return Array.from({ length: Math.ceil(period / WORD_CHANNELS) }, (_, word) => {
    const table = new Int32Array(position.length);
    addMask(table, position, ALL_CHANNELS);
    const bitsOf = new Int32Array(period);
    // The guard bits wrap around the period, at both ends.
    for (let bit = 0; bit < 32; bit++)
      bitsOf[(word * WORD_CHANNELS + bit + GUARD_CHANNELS * (period - 1)) % period] |= 1 << bit;
    bitsOf.forEach((bits, channel) => bits && addMask(table, masks[channel], bits));
    return table;
  });
}

function addMask(table: Int32Array, mask: Uint8Array, bits: number): void {
  for (let i = 0; i < mask.length; i++) table[i] |= bits & -mask[i];
}

/**
 * Turns a table for a robot in one subcell into a table for a robot in a square of `across` × `across` subcells. Each
 * entry gets the channels of those for the square's other subcells, which lie before it. Each round doubles the square.
 */
function overSquare(table: Int32Array, side: number, across: number): Int32Array {
  const result = table.slice();
  for (let width = 1; width < across; width *= 2) {
    addShifted(result, width);
    addShifted(result, width * side);
  }
  return result;
}

function addShifted(table: Int32Array, stride: number): void {
  for (let i = table.length - 1; i >= stride; i--) table[i] |= table[i - stride];
}

function inverted(table: Int32Array): Int32Array {
  return table.map((channels) => ~channels);
}

/** Every cell in a mask, and every cell on the way to one, nearest first. */
function offsetsToWalk(reach: number, entriesAt: Masks['entriesAt']): Offset[] {
  const all: Offset[] = [];
  for (let y = -reach; y <= reach; y++) {
    for (let x = -reach; x <= reach; x++) all.push({ x, y, entries: entriesAt(x, y) });
  }
  all.sort((a, b) => squaredLength(a) - squaredLength(b));

  // The tilt needs the four cells beside the robot's own.
  const needed = new Set([keyOf(0, 0), keyOf(1, 0), keyOf(-1, 0), keyOf(0, 1), keyOf(0, -1)]);
  for (const { x, y, entries } of all.toReversed()) {
    const isInMask = entries.some((entry) => entry[MASK_WORDS * WHOLE_CELL + SOMEWHERE]);
    if (!isInMask && !needed.has(keyOf(x, y))) continue;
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

/** In subcells: from any subcell of the robot's cell to any of a cell within reach, either way. */
function patchMaskSide(reach: number): number {
  return 2 * SUBCELLS_ACROSS * (reach + 1) - 1;
}

/** Where the offset between the first subcells of two cells lies in a table of subcell offsets. */
function subcellOffset(x: number, y: number, reach: number): number {
  const side = patchMaskSide(reach);
  return (SUBCELLS_ACROSS * y + (side >> 1)) * side + SUBCELLS_ACROSS * x + (side >> 1);
}

function keyOf(x: number, y: number): number {
  return y * 1024 + x;
}

function squaredLength({ x, y }: Offset): number {
  return x * x + y * y;
}
