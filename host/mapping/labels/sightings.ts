// What one frame, or one finished cloud, shows in each voxel.
import { IntegerList } from '../../base/arrays.ts';
import {
  BLOCK,
  BLOCK_SHIFT,
  blockKey,
  FORBIDDEN,
  type LabelGrid,
  LEVEL_HEIGHT,
  LEVEL_SHIFT,
  MAX_BLOCK,
  MAX_LEVEL,
  SIGHTING,
  stateOf,
  SURE_SCORE,
} from './voxels.ts';

const PACES = 2 ** 16;

export class Sightings {
  readonly #grid: LabelGrid;
  /** By block: a voxel's key and a pace for each point. */
  readonly #points = new Map<number, IntegerList>();

  constructor(grid: LabelGrid) {
    this.#grid = grid;
  }

  /** In metres. A point beyond any map is passed over. */
  add(x: number, y: number, z: number, pace: number): void {
    const column = Math.floor(x / this.#grid.columnSize);
    const row = Math.floor(y / this.#grid.columnSize);
    const level = Math.round(z / LEVEL_HEIGHT);
    if (!(Math.max(Math.abs(column), Math.abs(row)) < (MAX_BLOCK - 2) * BLOCK && Math.abs(level) < MAX_LEVEL)) return;
    const key = blockKey(column >> BLOCK_SHIFT, row >> BLOCK_SHIFT);
    let points = this.#points.get(key);
    if (!points) this.#points.set(key, (points = new IntegerList(0)));
    points.push((level << LEVEL_SHIFT) | ((row & (BLOCK - 1)) << BLOCK_SHIFT) | (column & (BLOCK - 1)));
    points.push(pace);
  }

  /** The voxels of each block that has points. */
  blocks(): Map<number, Int32Array> {
    return new Map(Array.from(this.#points, ([key, points]) => [key, this.#voxelsOf(points.values)]));
  }

  /** Any forbidden point makes its voxel so, however many others there are. Of those others, the median counts. */
  #voxelsOf(points: Int32Array): Int32Array {
    const sorted = new Float64Array(points.length / 2);
    for (let i = 0; i < sorted.length; i++) sorted[i] = points[2 * i] * PACES + points[2 * i + 1];
    sorted.sort();

    const voxels = new IntegerList(points.length);
    const fullSpeed = this.#grid.speeds.length - 1;
    for (let first = 0, end = 0; first < sorted.length; first = end) {
      const key = Math.floor(sorted[first] / PACES);
      while (sorted[end] === key * PACES + FORBIDDEN) end++;
      const firstAllowed = end;
      while (sorted[end] < (key + 1) * PACES) end++;
      const score = Math.min(SIGHTING * (firstAllowed - first), SURE_SCORE);
      voxels.push(key);
      if (end === firstAllowed) voxels.push(stateOf(fullSpeed, 0, score));
      else voxels.push(stateOf(sorted[(firstAllowed + end - 1) >> 1] - key * PACES, 1, score));
    }
    return voxels.values.slice();
  }
}
