// The information gain of a look: how much unknown ground it would reveal.
//
// The *quality* of a look at a frontier is how steeply it goes down, as a share of the steepest that the sensors manage.
// Ground at a shallow angle falls between a lidar's rings, and the treads of stairs hide each other. So a frontier that
// outlasts a look is worth another only of a better quality, and one that outlasts a good look is a drop, or cannot be seen.
import type { Goal, Point } from '../../base/pose.ts';
import type { FieldOfView } from './field-of-view.ts';
import type { Frontier } from './frontiers.ts';
import { PointIndex } from './point-index.ts';
import type { PoseSet } from './pose-set.ts';
import type { Terrain } from './terrain.ts';

/** A frontier that is still worth a look. */
interface Target extends Frontier {
  /** Of the looks that it has had. */
  bestQuality: number;
}

/** What one look would reveal. */
export interface Revealed {
  /** In square metres. */
  area: number;
  /** The metres of frontier that it lies behind, not counting what is shallow. */
  width: number;
}

interface SensorModel {
  terrain: Terrain;
  view: FieldOfView;
  /** In metres. */
  maxRange: number;
}

/** A look of this quality settles a frontier for good. It is under 1, since few poses are at just the best range. */
const GOOD_QUALITY = 0.88;

export class Gain {
  readonly targets: Target[];
  readonly #index: PointIndex<Target>;
  readonly #terrain: Terrain;
  readonly #view: FieldOfView;
  readonly #steepest: number;
  readonly #meanDepression: number;
  /** In metres, seen from above: how far looks count from the sensor, and so from the robot. */
  readonly #range: number;
  readonly #reach: number;

  /** `looks` are the poses that frames were taken from. */
  constructor(frontiers: Frontier[], looks: PoseSet, { terrain, view, maxRange }: SensorModel) {
    this.#terrain = terrain;
    this.#view = view;
    this.#steepest = view.steepest;
    this.#meanDepression = view.meanDepression;
    this.#range = view.usefulRange(maxRange);
    this.#reach = view.reach(maxRange);
    this.targets = frontiers
      .map((frontier) => ({ ...frontier, bestQuality: this.#bestQualityAt(frontier, looks) }))
      .filter(({ bestQuality }) => bestQuality < GOOD_QUALITY);
    this.#index = new PointIndex(this.targets);
  }

  hasTargetsNear(place: Point): boolean {
    return this.#index.near(place, this.#reach).length > 0;
  }

  /** Each target counts by how much this look betters its best, if that is `leastImprovement` or more. */
  at(pose: Goal, leastImprovement: number): Revealed {
    const sensor = this.#view.sensorAt(pose);
    const revealed = { area: 0, width: 0 };
    for (const target of this.#index.near(sensor, this.#range)) {
      const improvement = this.#qualityOf(sensor, pose.yaw, target) - target.bestQuality;
      if (improvement < leastImprovement || !this.#terrain.isInSight(sensor, target)) continue;
      revealed.area += improvement * target.area;
      if (!target.isShallow) revealed.width += this.#terrain.columnSize;
    }
    return revealed;
  }

  #bestQualityAt(frontier: Frontier, looks: PoseSet): number {
    let best = 0;
    for (const pose of looks.near(frontier, this.#reach)) {
      const sensor = this.#view.sensorAt(pose);
      const quality = this.#qualityOf(sensor, pose.yaw, frontier);
      if (quality > best && this.#terrain.isInSight(sensor, frontier)) best = quality;
      if (best >= GOOD_QUALITY) break;
    }
    return best;
  }

  /** From 0 to 1, if nothing is in the way. It is 0 out of range, out of the field of view, and on a storey below. */
  #qualityOf(sensor: Point, yaw: number | undefined, place: Point): number {
    const dx = place.x - sensor.x;
    const dy = place.y - sensor.y;
    const distance = Math.sqrt(dx * dx + dy * dy);
    const drop = sensor.z - place.z;
    if (drop <= 0 || distance > this.#range || drop > this.#view.height + this.#range) return 0;
    const depression = Math.atan2(drop, distance);
    const limit = yaw === undefined ? this.#meanDepression : this.#view.depressionAt(Math.atan2(dy, dx) - yaw);
    return depression <= limit ? Math.min(depression / this.#steepest, 1) : 0;
  }
}
