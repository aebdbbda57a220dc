// What a backend is given and what it returns. Integers only, so that every backend gives the same answer.
import { STEP_WORDS } from './layout.ts';

/** The robot's limits and the build's settings as the kernels take them, in the units of layout.ts unless stated. */
export interface KernelSettings {
  /** The greatest rise from one cell to the next. Anything lower than this is stepped over. */
  climb: number;
  /** The top of the body, above the ground. */
  headroom: number;
  /** A voxel is `1 << levelShift` high. */
  levelShift: number;
  /** The longest run of cells without ground that gets surfaces, or 0 if extending the ground is enough. */
  bridgeCells: number;
  /** How far ground is continued into cells that have no walkable face, in cells. */
  extensionCells: number;
  /** 1 when an obstacle blocks its whole cell, as in the paper; else 0. */
  plain: number;
  /** At pinch points, a cell is cut into this many patches along each side: 2, 4 or 8, or 1 to leave it whole. */
  refinement: number;
  /** The robot's step if it is less than `climb`, so that steps must be found among subcells; else 0. */
  fineStep: number;
  /** 1 if the height of each subcell is wanted: to find small steps, or to tell which labelled faces are hidden. */
  keepsHeights: number;
  /** What the steepest slope rises from one subcell to the next. */
  subcellRise: number;
  /** A disc is this many subcells wide, and holds those within the root of `gapSquared` half subcells of its centre. */
  gapSubcells: number;
  gapSquared: number;
  /** So many of those discs together are as wide as the narrowest hole that the robot cannot bridge. */
  gapRounds: number;
  /** As slopes, with `SLOPE_SHIFT` fractional bits: the two limits, and half the width of a channel. */
  maxIncline: number;
  maxRoll: number;
  halfChannel: number;
}

/** The footprint masks, indexed by place: for each place around the robot, the channels whose footprint covers it. */
export interface FootprintTable {
  /** Channel words in a channel set. */
  words: number;
  /** The farthest cell that a mask touches, along either axis. */
  reach: number;
  /** With a boundary span at a squared distance below this, in cells, no channel fits anywhere in the cell. */
  inradiusSquared: number;
  /** With no boundary span at a squared distance below this, every channel fits. */
  circumradiusSquared: number;
  /** The cells of all masks, nearest first, as steps along links. Step 0 is the robot's own cell. */
  walk: Int32Array;
  /** Mask entries by word, step and subcell. */
  masks: Int32Array;
  /**
   * The channels ruled out in a patch, by the offset from its first subcell to an obstacle, row by row. Each word has
   * two such tables: for a blocked subcell, and for a wholly blocked cell that has its last subcell there.
   */
  patchMasks: Int32Array;
  /** See host/pipeline/tilt-weights.ts. It is empty for a robot that may tilt without limit. */
  tiltWeights: Int32Array;
}

/** A box of voxels that the kernels work on at once. Results near its sides lack context and are not used. */
export interface Window {
  /** The low corner, in the triangles' coordinates: on a cell boundary, and on a voxel boundary in z. */
  originX: number;
  originY: number;
  originZ: number;
  /** The same corner in the prisms' coordinates. */
  worldX: number;
  worldY: number;
  worldZ: number;
  columnsX: number;
  columnsY: number;
  /** Each column has 32 voxels for each of these. */
  columnWords: number;
}

export interface Batch {
  window: Window;
  kernelSettings: KernelSettings;
  footprint: FootprintTable;
  triangles: Int32Array;
  prisms: Int32Array;
  markings: Int32Array;
}

/** Where the robot fits on the spans of a window. */
export interface FitData {
  /** For each span and word, the channels that fit throughout the cell. */
  channels: Int32Array;
  /** For each span, 0 if it is not refined, or 1 + its slot in `patchChannels`. Slots come in any order, and may be unused. */
  patchSlots: Int32Array;
  /** For each slot, word and patch, further channels that fit throughout the patch. */
  patchChannels: Int32Array;
}

/** The spans of a window, in order of row, column and height, and where the robot fits if all that is assumed is true. */
export interface HeightfieldData extends FitData {
  /** The first span of each column, and one entry more for the end of the last. */
  columnStarts: Int32Array;
  /** For each span, its surface. Heights are relative to the window. */
  surfaces: Int32Array;
  /** For each span, `FULL_SPEED` less its speed. It is empty for a batch without markings. */
  speedLosses: Int32Array;
  /** Where it fits if nothing is assumed. Only for a batch that may be in doubt: one with prisms, or a closed pinhole. */
  confirmed?: FitData;
}

/** The milliseconds spent so far, by stage. */
export type Timings = Record<string, number>;

/** A batch needs more than the device's buffers can hold. One with a smaller window may not. */
export class BatchTooLarge extends Error {}

export interface Backend {
  readonly kind: 'cpu' | 'gpu';
  /** Runs every kernel on a batch. The result is valid until the next call. A GPU may throw `BatchTooLarge`. */
  run(batch: Batch, timings: Timings): Promise<HeightfieldData>;
  close(): void;
}

/** With a height for each subcell, a window of the usual size would not fit a buffer. */
export function maxColumnsFor({ keepsHeights }: KernelSettings): number {
  return keepsHeights ? 1 << 15 : 1 << 18;
}

/** Even with a span in every voxel, its links and its channel words then fit WebGPU's default of 128 MiB a buffer. */
export function maxVoxels({ words }: FootprintTable): number {
  return (1 << 25) / Math.max(words, 4);
}

/** The numbers that every kernel is given, in the order of `Params` in the shaders and in the CPU kernels. */
// prettier-ignore
export const PARAMS = [
  'originX', 'originY', 'originZ', 'worldX', 'worldY', 'worldZ', 'columnsX', 'columnsY', 'columnWords',
  'climb', 'headroom', 'levelShift', 'bridgeCells', 'extensionCells', 'plain', 'refinement',
  'fineStep', 'keepsHeights', 'subcellRise', 'gapSubcells', 'gapSquared', 'gapRounds',
  'maxIncline', 'maxRoll', 'halfChannel',
  'words', 'reach', 'inradiusSquared', 'circumradiusSquared', 'walkLength', 'spanCount',
] as const;

export function paramsOf({ window, kernelSettings, footprint }: Batch): Int32Array {
  const values = {
    ...window,
    ...kernelSettings,
    ...footprint,
    walkLength: footprint.walk.length / STEP_WORDS,
    spanCount: 0,
  };
  return Int32Array.from(PARAMS, (name) => values[name]);
}

/** The side of one table in `patchMasks`. */
export function patchMaskSide(reach: number): number {
  return 16 * reach + 15;
}

/** Runs `stage`, and adds the time that it took to its entry in `timings`. */
export function timed<T>(timings: Timings, name: string, stage: () => T): T {
  const start = performance.now();
  const result = stage();
  addTime(timings, name, performance.now() - start);
  return result;
}

export function addTime(timings: Timings, name: string, milliseconds: number): void {
  timings[name] = (timings[name] ?? 0) + milliseconds;
}
