// The masks of one part of the body, as the tables that the kernels use to test it.
//
// A mask says which places the footprint covers in one channel. The tables say the reverse: for each place around the
// robot, the set of channels that cover it. An obstacle then rules out many channels with one look-up, and the channels
// that no obstacle rules out are those that fit.
import {
  ALL_CHANNELS,
  ALWAYS,
  CELL,
  EVERYWHERE,
  GUARD_CHANNELS,
  MASK_WORDS,
  SOMEWHERE,
  STEP_MASKS,
  SUBCELLS,
  SUBCELLS_ACROSS,
  WHOLE_CELL,
  WORD_CHANNELS,
} from '../../engine/layout.ts';
import { concatenate } from '../base/arrays.ts';
import type { Settings } from '../navmesh/settings.ts';
import { circle, type Footprint } from '../robot/footprint.ts';
import { addSweep, type MaskGrid, SWEEP_TOLERANCE } from '../robot/masks.ts';

/**
 * The most that rounding moves a point of a triangle along an axis, in units: a half when it is quantized, when it
 * is cut, when it is sliced by height and when an edge is followed across a row.
 */
export const ROUNDING = 2;

/** What all parts of a body share. engine/params.ts describes the three sizes. */
export type MaskSettings = Settings & { period: number; subchannelCount: number; reach: number; isRigid: boolean };

/** The footprints of a part. Those of the base are all that the ground carries. */
export interface Outline {
  footprints: Footprint[];
  isBase: boolean;
}

export interface PartMasks {
  /** The mask entries of the cell at an offset from the robot's, for each word. */
  entriesAt(x: number, y: number): Int32Array[];
  patchMasks: Int32Array;
}

export function masksOf(outline: Outline, settings: MaskSettings): PartMasks {
  return settings.method === 'plain' ? plainMasks(outline, settings) : soundMasks(outline, settings);
}

/** The paper's masks: the cells that a robot touches when it stands at the centre of its cell. */
function plainMasks(outline: Outline, settings: MaskSettings): PartMasks {
  const { cellSize, reach } = settings;
  const grid = { pitch: cellSize, halfSide: cellSize / 2, radius: reach };
  const tables = channelWords(subchannelWords(outline, settings, grid), settings);
  const entriesAt = (x: number, y: number) => {
    const at = (y + reach) * (2 * reach + 1) + x + reach;
    return tables.map(({ some }) => new Int32Array(MASK_WORDS * STEP_MASKS).fill(some[at]));
  };
  // The paper has no rigid body, whose test always goes by the subcell.
  return { entriesAt, patchMasks: settings.isRigid ? soundMasks(outline, settings).patchMasks : new Int32Array(0) };
}

/**
 * Masks that hold wherever the robot stands. They begin as the subcells that it can touch from anywhere in one subcell,
 * and are then combined over the subcells of its cell, or of a patch.
 */
function soundMasks(outline: Outline, settings: MaskSettings): PartMasks {
  const side = patchMaskSide(settings.reach);
  const pitch = settings.cellSize / SUBCELLS_ACROSS;
  const halfSide = pitch + (ROUNDING * settings.cellSize) / CELL;
  const bySubchannel = subchannelWords(outline, settings, { pitch, halfSide, radius: side >> 1 });
  const tables = channelWords(bySubchannel, settings);
  const throughout = (table: Int32Array) => inverted(overSquare(inverted(table), side, SUBCELLS_ACROSS));
  const overCell = tables.map(({ some, every }) => ({
    somewhere: overSquare(some, side, SUBCELLS_ACROSS),
    everywhere: throughout(some),
    always: throughout(every),
  }));

  const entriesAt = (x: number, y: number) =>
    overCell.map(({ somewhere, everywhere, always }) => {
      const entries = new Int32Array(MASK_WORDS * STEP_MASKS);
      const first = subcellOffset(x, y, settings.reach);
      const whole = MASK_WORDS * WHOLE_CELL;
      for (let subcell = 0, own = 0; subcell < SUBCELLS; subcell++, own += MASK_WORDS) {
        const at = first + (subcell >> 3) * side + (subcell & 7);
        entries[whole + SOMEWHERE] |= entries[own + SOMEWHERE] = somewhere[at];
        entries[whole + EVERYWHERE] |= entries[own + EVERYWHERE] = everywhere[at];
        entries[whole + ALWAYS] |= entries[own + ALWAYS] = always[at];
      }
      return entries;
    });

  const overPatch = (table: Int32Array) => overSquare(table, side, SUBCELLS_ACROSS / settings.refinement);
  const patchMasks = tables.flatMap(({ some }, word) => [overPatch(some), overPatch(overCell[word].somewhere)]);
  const subchannelMasks = settings.subchannelCount ? bySubchannel.map(overPatch) : [];
  return { entriesAt, patchMasks: concatenate([...patchMasks, ...subchannelMasks]) };
}

/** For each 32 subchannels of the period, a grid of those whose swept masks hold each square. */
function subchannelWords({ footprints, isBase }: Outline, settings: MaskSettings, grid: MaskGrid): Int32Array[] {
  const count = settings.subchannelCount || 1;
  const width = (2 * Math.PI) / settings.channels / count;
  const padded = footprints.map(({ outline, padding }) => ({ outline, padding: padding + settings.clearance }));
  return Array.from({ length: Math.ceil((settings.period * count) / 32) }, (_, word) => {
    const table = new Int32Array((2 * grid.radius + 1) ** 2);
    // The pose's position needs ground even if it lies outside the footprint, or neighbouring polygons might not join.
    if (isBase) addSweep(table, ALL_CHANNELS, circle(SWEEP_TOLERANCE), { yaw: 0, width: 0 }, grid);
    for (let index = 32 * word; index < Math.min(32 * (word + 1), settings.period * count); index++) {
      const yaw = (index + (1 - count) / 2) * width;
      for (const footprint of padded) addSweep(table, 1 << index, footprint, { yaw, width }, grid);
    }
    return table;
  });
}

/** For each channel word, grids of the channels of which some subchannel holds each square, and of which every one does. */
function channelWords(bySubchannel: Int32Array[], { period, subchannelCount }: MaskSettings) {
  const count = subchannelCount || 1;
  return Array.from({ length: Math.ceil(period / WORD_CHANNELS) }, (_, word) => {
    const tables = { some: new Int32Array(bySubchannel[0].length), every: new Int32Array(bySubchannel[0].length) };
    const bitsOf = new Int32Array(period);
    // The guard bits wrap around the period, at both ends.
    for (let bit = 0; bit < 32; bit++)
      bitsOf[(word * WORD_CHANNELS + bit + GUARD_CHANNELS * (period - 1)) % period] |= 1 << bit;
    bitsOf.forEach((bits, channel) => {
      const own = (-1 >>> (32 - count)) << (channel * count);
      if (bits) addChannel(tables, bits, bySubchannel[(channel * count) >> 5], own);
    });
    return tables;
  });
}

/** `own` are the channel's subchannels in their table. */
function addChannel(
  { some, every }: Record<'some' | 'every', Int32Array>,
  bits: number,
  table: Int32Array,
  own: number,
) {
  for (let i = 0; i < table.length; i++) {
    const held = table[i] & own;
    if (held) some[i] |= bits;
    if (held === own) every[i] |= bits;
  }
}

/**
 * Turns a table for a robot in one subcell into a table for a robot in a square of `across` × `across` subcells. Each
 * entry gets the channels of those for the square's other subcells, which lie before it. Each round doubles the square.
 */
function overSquare(table: Int32Array, side: number, across: number): Int32Array {
  const result = across > 1 ? table.slice() : table;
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

/** In subcells: from any subcell of the robot's cell to any of a cell within reach, either way. */
export function patchMaskSide(reach: number): number {
  return 2 * SUBCELLS_ACROSS * (reach + 1) - 1;
}

/** Where the offset between the first subcells of two cells lies in a table of subcell offsets. */
export function subcellOffset(x: number, y: number, reach: number): number {
  const side = patchMaskSide(reach);
  return (SUBCELLS_ACROSS * y + (side >> 1)) * side + SUBCELLS_ACROSS * x + (side >> 1);
}
