// How labelled points are stored: in voxels, sorted within square blocks of columns.
import { type Robot, riseBetweenCells } from '../../robot/robot.ts';

/** A block is this many columns wide, and of any height. */
export const BLOCK_SHIFT = 6;
export const BLOCK = 1 << BLOCK_SHIFT;
/** The height of a voxel, in metres. Level 0 is centred on z = 0. */
export const LEVEL_HEIGHT = 0.1;

/** A voxel's key is its level, and then its row and its column in the block. So a level's voxels lie together. */
export const LEVEL_SHIFT = 2 * BLOCK_SHIFT;
export const MAX_LEVEL = 2 ** (30 - LEVEL_SHIFT);
export const MAX_BLOCK = 2 ** 25;

/** A voxel is two words: its key, and its state. */
export const VOXEL_WORDS = 2;
export const STATE = 1;

/** Shares of the robot's speeds are numbered from the slowest up, and such a number is a pace. */
export const FORBIDDEN = 0;

/** What one forbidden point adds to a voxel's score. The voxel is forbidden while that is over 0. */
export const SIGHTING = 5;
/** The highest score: that of two points, which are never taken for a slip. */
export const SURE_SCORE = 2 * SIGHTING;

/** Columns are at least this many metres wide, since a cloud knows no finer detail. */
const NARROWEST_COLUMN = 0.04;
/** Points and the ground that is fitted to them may lie this many metres apart. */
const NOISE = 0.08;

export interface LabelGrid {
  /** The side of a column, in metres. Its edges line up with those of the cells. */
  columnSize: number;
  /** By pace, from 0 to 1. */
  speeds: number[];
  /** How far from a voxel's middle it marks the ground, in metres. Whatever is higher than a step is in the way anyway. */
  below: number;
  above: number;
  /** The same in levels, rounded up. */
  levelsBelow: number;
  levelsAbove: number;
}

export function labelGridFor(robot: Robot, cellSize: number): LabelGrid {
  const above = LEVEL_HEIGHT / 2 + NOISE;
  const below = above + riseBetweenCells(robot, cellSize);
  return {
    columnSize: (cellSize / 2) * Math.ceil((2 * NARROWEST_COLUMN) / cellSize),
    speeds: [...new Set([0, 1, ...Object.values(robot.terrain ?? {})])].sort((a, b) => a - b),
    below,
    above,
    levelsBelow: Math.ceil(below / LEVEL_HEIGHT),
    levelsAbove: Math.ceil(above / LEVEL_HEIGHT),
  };
}

/** Keys sort by row and then by column. */
export function blockKey(x: number, y: number): number {
  return (y + MAX_BLOCK) * 2 * MAX_BLOCK + x + MAX_BLOCK;
}

export function blockAt(key: number): [x: number, y: number] {
  return [(key % (2 * MAX_BLOCK)) - MAX_BLOCK, Math.floor(key / (2 * MAX_BLOCK)) - MAX_BLOCK];
}

/** `lead` is by how many frames the pace leads in the vote. `score` is the evidence that the voxel is forbidden. */
export function stateOf(pace: number, lead: number, score: number): number {
  return (score << 24) | (lead << 16) | pace;
}

export function paceOf(state: number): number {
  return state & 0xffff;
}

export function leadOf(state: number): number {
  return (state >> 16) & 0xff;
}

export function scoreOf(state: number): number {
  return state >> 24;
}

/** The pace that the evidence comes to. */
export function verdictOf(state: number): number {
  return scoreOf(state) > 0 ? FORBIDDEN : paceOf(state);
}

/** Where the first voxel with this key or a greater one begins. */
export function findVoxel(voxels: Int32Array, key: number): number {
  let low = 0;
  let high = voxels.length / VOXEL_WORDS;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (voxels[middle * VOXEL_WORDS] < key) low = middle + 1;
    else high = middle;
  }
  return low * VOXEL_WORDS;
}
