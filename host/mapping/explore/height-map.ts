// A live map's ground and points by the column, for questions about single places. Columns are numbered in the world's
// grid, and all else is in metres.
import type { Point } from '../../base/pose.ts';
import { riseBetweenCells, type Robot } from '../../robot/robot.ts';
import { BIN_SHIFT, COLUMN_SIZE, columnInBin, UNITS_A_METRE } from '../evidence/grid.ts';
import { HEIGHT, PIERCED, POINT_WORDS, STATE, TRAIL } from '../evidence/point.ts';
import type { LiveSurvey } from '../survey/live-survey.ts';
import type { BinSurvey } from '../survey/survey.ts';

/** A point hides what is this many metres above and below it. That is about half the gap between two points. */
const POINT_RADIUS = 0.04;
/** A line of sight ends this many metres above its target, and this many columns short, or the ground would hide itself. */
const SIGHT_LIFT = 0.1;
const SIGHT_SHORTFALL = 1.5;
/** In columns. With whole steps, a line of sight could slip between two columns of a diagonal wall. */
const SIGHT_STEP = 0.5;
/** A walk crosses this many columns in a row that have no ground, as the hidden part of a tread has not. */
const MAX_MISSING = 3;

export class HeightMap {
  readonly columnSize = COLUMN_SIZE;
  /** The most that ground rises from one column to the next, and the room that the robot needs above it. */
  readonly climb: number;
  readonly headroom: number;
  readonly survey: LiveSurvey;

  constructor(survey: LiveSurvey, robot: Robot) {
    this.survey = survey;
    this.climb = riseBetweenCells(robot, COLUMN_SIZE);
    this.headroom = robot.height;
  }

  /** The highest ground of a column between two heights, or -Infinity. Its `likely` bin saves a look-up. */
  groundIn(x: number, y: number, bottom: number, top: number, likely?: BinSurvey): number {
    const isRight = likely?.x === x >> BIN_SHIFT && likely.y === y >> BIN_SHIFT;
    const bin = isRight ? likely : this.survey.get(x >> BIN_SHIFT, y >> BIN_SHIFT);
    const column = columnInBin(x, y);
    for (let ground = (bin?.starts[column + 1] ?? 0) - 1; bin && ground >= bin.starts[column]; ground--) {
      const z = bin.heights[ground] / UNITS_A_METRE;
      if (z <= top) return z >= bottom ? z : -Infinity;
    }
    return -Infinity;
  }

  /** The same for the points that were measured, whatever they are part of. */
  pointIn(x: number, y: number, bottom: number, top: number): number {
    const bin = this.survey.bins.around(x, y);
    const column = columnInBin(x, y);
    if (!bin) return -Infinity;
    for (
      let at = bin.firstOver(column, top * UNITS_A_METRE) - POINT_WORDS;
      at >= bin.starts[column];
      at -= POINT_WORDS
    ) {
      const z = bin.points[at + HEIGHT] / UNITS_A_METRE;
      if (z <= top && !(bin.points[at + STATE] & (TRAIL | PIERCED))) return z >= bottom ? z : -Infinity;
    }
    return -Infinity;
  }

  /** Whether something is in the way of a robot that stands at this height. */
  isWall(x: number, y: number, z: number): boolean {
    return this.pointIn(x, y, z + this.climb, z + this.headroom) > -Infinity;
  }

  /** Whether nothing that has been mapped hides a place on the ground from a sensor. */
  isInSight(sensor: Point, target: Point): boolean {
    const steps = Math.hypot(target.x - sensor.x, target.y - sensor.y) / this.columnSize;
    const dx = (target.x - sensor.x) / steps;
    const dy = (target.y - sensor.y) / steps;
    const dz = (target.z + SIGHT_LIFT - sensor.z) / steps;
    for (let step = 1; step < steps - SIGHT_SHORTFALL; step += SIGHT_STEP) {
      const z = sensor.z + step * dz;
      const x = this.#columnOf(sensor.x + step * dx);
      const y = this.#columnOf(sensor.y + step * dy);
      if (this.pointIn(x, y, z - POINT_RADIUS, z + POINT_RADIUS) > -Infinity) return false;
    }
    return true;
  }

  /** Follows the ground in a straight line. The height is NaN if a wall, a gap or too high a step is in the way. */
  heightAfterWalk(from: Point, to: Pick<Point, 'x' | 'y'>): number {
    const steps = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / this.columnSize);
    let { z } = from;
    for (let step = 1, missing = 0; step <= steps; step++) {
      const x = this.#columnOf(from.x + ((to.x - from.x) * step) / steps);
      const y = this.#columnOf(from.y + ((to.y - from.y) * step) / steps);
      const ground = this.groundIn(x, y, z - this.climb - missing * this.columnSize, z + this.climb);
      missing = ground > -Infinity ? 0 : missing + 1;
      if (!missing) z = ground;
      if (missing > MAX_MISSING || this.isWall(x, y, z)) return NaN;
    }
    return z;
  }

  #columnOf(metres: number): number {
    return Math.floor(metres / this.columnSize);
  }
}
