// The information gain of a look: the area that it may be expected to confirm.
//
// A target that outlasts a look was either hidden, as a tread is behind the step before it, or it fell between the rays.
// A steeper look helps with the first, and any further look with the second. One that outlasts both a steep look and
// many rays is a deep drop, or cannot be seen, and is given up.
import type { Goal, Point, Pose } from '../../base/pose.ts';
import { COLUMN_SIZE } from '../evidence/grid.ts';
import type { FieldOfView } from './field-of-view.ts';
import { metresApart, PointIndex } from './point-index.ts';
import type { PoseSet } from './pose-set.ts';
import type { Target } from './targets.ts';
import type { HeightMap } from './height-map.ts';

/** What a spot has had of looks. */
interface Exposure {
  /** Of the steepest, as a share of the steepest that the sensors manage. */
  steepness: number;
  /** How many rows of rays should have fallen on its column. */
  rays: number;
}

/** What one look would reveal, as a target has it. */
export type Revealed = Pick<Target, 'area' | 'width'>;

/** In radians: between the rings of a 16-ring lidar. A denser sensor confirms its targets sooner than is expected. */
const RAY_GAP = Math.PI / 90;
/** After so many, one column in a thousand has been missed, and so most footprints lie on none. */
const ENOUGH_RAYS = 7;
/** Steepnesses that differ by less are alike, since few places are at just the best range. */
const SAME_STEEPNESS = 0.12;

/** How well the sensors see a spot from a pose, as they are known at one moment. */
export class Sight {
  /** In metres, seen from above: how far from the robot a look counts. */
  readonly reach: number;
  readonly #heightMap: HeightMap;
  readonly #view: FieldOfView;
  readonly #range: number;
  readonly #steepest: number;
  readonly #mostRays: number;
  readonly #meanDepression: number;

  constructor(heightMap: HeightMap, view: FieldOfView, maxRange: number) {
    this.#heightMap = heightMap;
    this.#view = view;
    this.#steepest = view.steepest;
    this.#mostRays = raysAt(view.steepest, view.height);
    this.#meanDepression = view.meanDepression;
    this.#range = view.usefulRange(maxRange);
    this.reach = this.#range + view.offset;
  }

  /** If nothing is in the way. There is none out of range, out of the field of view, or on a storey below. */
  exposureFrom(pose: Goal, spot: Point): Exposure | undefined {
    const sensor = this.#view.sensorAt(pose);
    const [dx, dy, drop] = [spot.x - sensor.x, spot.y - sensor.y, sensor.z - spot.z];
    const distance = Math.sqrt(dx * dx + dy * dy);
    if (drop <= 0 || distance > this.#range || drop > this.#view.height + this.#range) return undefined;
    const depression = Math.atan2(drop, distance);
    const { yaw } = pose;
    const limit = yaw === undefined ? this.#meanDepression : this.#view.depressionAt(Math.atan2(dy, dx) - yaw);
    if (depression > limit) return undefined;
    return { steepness: Math.min(depression / this.#steepest, 1), rays: raysAt(depression, drop) };
  }

  /** That a look shows what those before it have not, beside a first look from the best range. */
  chanceOf(look: Exposure, before: Exposure): number {
    const wasHidden = look.steepness - before.steepness;
    const wasMissed = (1 - before.rays / ENOUGH_RAYS) * Math.min(look.rays / this.#mostRays, 1);
    return Math.max(wasHidden >= SAME_STEEPNESS ? wasHidden : 0, wasMissed);
  }

  isClear(pose: Goal, spot: Point): boolean {
    return this.#heightMap.isInSight(this.#view.sensorAt(pose), spot);
  }

  /** Whether a robot that only passes by can do no better: the look is steep, or faces the spot from `beside` it. */
  settles(pose: Pose, spot: Point, beside: number): boolean {
    if (metresApart(pose, spot) <= beside) return this.#view.faces(pose, spot);
    return (this.exposureFrom(pose, spot)?.steepness ?? 0) > 1 - SAME_STEEPNESS && this.isClear(pose, spot);
  }

  /** What a spot has had of these looks. There is none if no further look would help. */
  exposureSoFar(looks: Pose[], spot: Point): Exposure | undefined {
    const sum = { steepness: 0, rays: 0 };
    for (const pose of looks) {
      const look = this.exposureFrom(pose, spot);
      const addsNothing = !look || (sum.rays >= ENOUGH_RAYS && look.steepness <= sum.steepness);
      if (addsNothing || !this.isClear(pose, spot)) continue;
      sum.steepness = Math.max(sum.steepness, look.steepness);
      sum.rays += look.rays;
      if (sum.steepness > 1 - SAME_STEEPNESS && sum.rays >= ENOUGH_RAYS) return undefined;
    }
    return sum;
  }
}

export class Gain {
  /** Those that have not been given up. */
  readonly targets: (Target & { exposure: Exposure })[];
  readonly #index: PointIndex<Gain['targets'][number]>;
  readonly #sight: Sight;

  /** `looksAt` gives the poses whose looks count for a target. */
  constructor(targets: Target[], looksAt: (target: Target) => PoseSet, sight: Sight) {
    this.#sight = sight;
    this.targets = targets.flatMap((target) => {
      const exposure = sight.exposureSoFar(looksAt(target).near(target, sight.reach), target);
      return exposure ? [{ ...target, exposure }] : [];
    });
    this.#index = new PointIndex(this.targets);
  }

  hasTargetsNear(place: Point): boolean {
    return this.#index.some(place, this.#sight.reach, () => true);
  }

  /** With `throughWalls` it is an upper bound, and far quicker. */
  at(pose: Goal, { throughWalls = false } = {}): Revealed {
    const revealed = { area: 0, width: 0 };
    for (const target of this.#index.near(pose, this.#sight.reach)) {
      const look = this.#sight.exposureFrom(pose, target);
      const chance = look && this.#sight.chanceOf(look, target.exposure);
      if (!chance || !(throughWalls || this.#sight.isClear(pose, target))) continue;
      revealed.area += chance * target.area;
      revealed.width += target.width;
    }
    return revealed;
  }
}

/** How many rows of rays fall on a column that is seen at this angle down, from so many metres over it. */
function raysAt(depression: number, drop: number): number {
  return (COLUMN_SIZE * Math.sin(depression) ** 2) / (RAY_GAP * drop);
}
