// The frontiers that may lead on, by which a plan approaches a goal in unmapped space. Each update hands them over, so
// they are sampled sparsely, and found again only in the bins that have changed or been looked at.
import type { Bounds } from '../../base/bounds.ts';
import type { Point } from '../../base/pose.ts';
import type { Robot } from '../../robot/robot.ts';
import { BIN_SIZE, binKey, type BinPlace, COLUMN_SIZE } from '../evidence/grid.ts';
import { binsOver } from '../survey/surveyed-bins.ts';
import { frontiersIn, widthOf } from './frontiers.ts';
import type { Sight } from './gain.ts';
import type { HeightMap } from './height-map.ts';
import type { PoseSet } from './pose-set.ts';

/** While frames come, an update probes so many bins at most, the stalest first. That takes a millisecond or two. */
const BINS_AN_UPDATE = 24;

export class OpenFrontiers {
  readonly #heightMap: HeightMap;
  readonly #robot: Robot;
  /** In metres: how near to a frontier a plan leads. */
  readonly #beside: number;
  /** By `binKey`, as x, y, z. */
  readonly #found = new Map<number, number[]>();
  readonly #stale = new Map<number, BinPlace>();

  constructor(heightMap: HeightMap, robot: Robot, beside: number) {
    this.#heightMap = heightMap;
    this.#robot = robot;
    this.#beside = beside;
  }

  /** `margin` is in metres. */
  markStale({ min, max }: Bounds, margin = 0): void {
    const box: Bounds = { min: [min[0] - margin, min[1] - margin, 0], max: [max[0] + margin, max[1] + margin, 0] };
    for (const place of binsOver(box)) this.#stale.set(binKey(place.x, place.y), place);
  }

  /** All of them, as x, y, z, if any may have changed. Without `flush`, the latest changes may wait. */
  takeChanges(looks: PoseSet, sight: Sight, flush: boolean): Float64Array | undefined {
    if (!this.#stale.size) return undefined;
    for (const [key, place] of [...this.#stale].slice(0, flush ? Infinity : BINS_AN_UPDATE)) {
      this.#stale.delete(key);
      const found = this.#foundIn(place, looks, sight).flatMap(({ x, y, z }) => [x, y, z]);
      if (found.length) this.#found.set(key, found);
      else this.#found.delete(key);
    }
    const all = new Float64Array([...this.#found.values()].reduce((sum, { length }) => sum + length, 0));
    let end = 0;
    for (const found of this.#found.values()) all.set(found, (end += found.length) - found.length);
    return all;
  }

  #foundIn({ x, y }: BinPlace, looks: PoseSet, sight: Sight): Point[] {
    const bin = this.#heightMap.survey.get(x, y);
    // At this spacing, every opening that the robot could pass has a sample, even a diagonal one.
    const spacing = Math.max(Math.floor(widthOf(this.#robot) / Math.SQRT2 / COLUMN_SIZE), 1);
    const deep = bin ? frontiersIn(bin, this.#heightMap, this.#robot, spacing).filter(({ width }) => width) : [];
    if (!deep.length) return deep;
    const near = looks.near({ x: (x + 0.5) * BIN_SIZE, y: (y + 0.5) * BIN_SIZE, z: 0 }, sight.reach + BIN_SIZE);
    return deep.filter((frontier) => !near.some((pose) => sight.settles(pose, frontier, this.#beside)));
  }
}
