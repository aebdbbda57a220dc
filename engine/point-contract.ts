// What a backend is given to turn points into ground and obstacles, and what it returns. Units are point-layout.ts's.

export interface PointSettings {
  /** The greatest rise from one column to the next, and the top of the body. */
  climb: number;
  headroom: number;
  /** The rise in a column of the steepest slope; and of the steepest stairs that sparse points show as a slope. */
  maxRise: number;
  maxRiseOfStairs: number;
  /** The longest span between two samples that hides no gap too wide for the robot, in quarter columns. */
  maxSpan: number;
  /** The build steps over anything lower than this. With cells finer than a column, it may be under `climb`. */
  knee: number;
  /** 1 or 0. */
  dropsStrays: number;
}

/** A window of columns. Results within `OBSTACLE_MARGIN` of its sides are not valid. */
export interface PointBatch {
  columnsX: number;
  columnsY: number;
  settings: PointSettings;
  /**
   * From the window's low corner, in order of row, column and height. The kernels rely on what `sortPoints` gives: at
   * most one point in a voxel of half a column, with a weight from 1 to `MAX_POINT_WEIGHT`.
   */
  points: Int32Array;
  /** The first point of each column, and one entry more for the end of the last. */
  pointStarts: Int32Array;
}

export interface PointResults {
  groundCounts: Int32Array;
  /** Whole layers, and at least as many as any column has grounds. */
  grounds: Int32Array;
  /** Each point, where it is taken to be, and its role. */
  obstacles: Int32Array;
}

/** The numbers that every point kernel is given, in the order of `PointParams` in the shaders and in the CPU kernels. */
// prettier-ignore
export const POINT_PARAMS = [
  'columnsX', 'columnsY', 'climb', 'headroom', 'maxRise', 'maxRiseOfStairs', 'maxSpan', 'knee', 'dropsStrays',
] as const;

export function pointParamsOf(batch: Pick<PointBatch, 'columnsX' | 'columnsY' | 'settings'>): Int32Array {
  const values = { ...batch, ...batch.settings };
  return Int32Array.from(POINT_PARAMS, (name) => values[name]);
}
