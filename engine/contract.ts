// What a backend is given and what it returns. Integers only, so that every backend gives the same answer.
import type { BAND, FOOTPRINT_SIZES, KERNEL_SETTINGS, PARAMS, Values, WINDOW } from './params.ts';

export type KernelSettings = Values<typeof KERNEL_SETTINGS>;
export type Band = Values<typeof BAND>;
export type Window = Values<typeof WINDOW>;

/** One part's masks, indexed by place: for each place around the robot, the channels whose footprint covers it. */
export interface PartTable {
  band: Band;
  /** Mask entries by word, step and subcell. */
  masks: Int32Array;
  /**
   * The channels ruled out in a patch, by the offset from its first subcell to an obstacle, row by row. Each word has
   * two such tables: for a blocked subcell, and for a wholly blocked cell that has its last subcell there.
   * After those, there is one for a blocked subcell for each 32 subchannels of the period.
   */
  patchMasks: Int32Array;
}

/** All that the kernels know of the body, in one posture. */
export interface FootprintTable extends Values<typeof FOOTPRINT_SIZES> {
  /** The cells of all masks, nearest first, as steps along connections. Step 0 is the robot's own cell. */
  walk: Int32Array;
  /** The base comes first. */
  parts: PartTable[];
  /** See host/pipeline/tilt-weights.ts. It is empty for a robot that may tilt without limit, and for a rigid one. */
  tiltWeights: Int32Array;
  /** See host/pipeline/wheel-table.ts. It is empty unless the robot is rigid. */
  wheels: Int32Array;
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
  /** For each span and word, the channels that are split. Each has a slot in `subchannels`, in their order. */
  splitChannels: Int32Array;
  /** For each span, 0 if it has none, or 1 + the first of those slots. */
  splitSlots: Int32Array;
  /** For each slot and patch, the subchannels that fit throughout the patch. */
  subchannels: Int32Array;
}

export const FIT_ARRAYS = [
  'channels',
  'patchSlots',
  'patchChannels',
  'splitChannels',
  'splitSlots',
  'subchannels',
] as const;

/** An object with a value for each of those arrays. */
export function byFitArray<T>(valueOf: (name: keyof FitData) => T): Record<keyof FitData, T> {
  return Object.fromEntries(FIT_ARRAYS.map((name) => [name, valueOf(name)])) as Record<keyof FitData, T>;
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

/** Even with a span in every voxel, its connections and its channel words then fit WebGPU's default of 128 MiB a buffer. */
export function maxVoxels({ words }: FootprintTable): number {
  return (1 << 25) / Math.max(2 * words, 4);
}

/** The heights into which a part of a rigid body may rise or sink. Under the base there is only ground. */
export function bandAround({ bottom, top, isBase }: Band, { lift }: KernelSettings): Band {
  return { bottom: isBase ? top + 1 : bottom - lift, top: top + lift, isBase: 0 };
}

export function paramsOf({ window, kernelSettings, footprint }: Batch): Values<typeof PARAMS> {
  return { ...window, ...kernelSettings, ...footprint, spanCount: 0 };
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
