// What a look from a pose would reveal.
//
// The *quality* of a look at a frontier is how steeply it goes down, as a share of the steepest that the sensors manage.
// Ground at a shallow angle falls between a lidar's rings, and the treads of stairs hide each other. So a frontier that
// outlasts a look is worth another only of a better quality, and one that outlasts a good look is a drop, or cannot be seen.
import type { Point, Pose } from '../../base/pose.ts';
import type { FieldOfView } from './field-of-view.ts';
import type { Frontier } from './frontiers.ts';
import type { PointIndex } from './point-index.ts';
import type { PoseSet } from './pose-set.ts';
import type { Terrain } from './terrain.ts';

export interface Target extends Frontier {
  /** The quality of the best look that it has had. */
  seen: number;
}

/** A target as it appears from a sensor. */
export interface Sighting {
  /** Radians from +X, and down from level. */
  bearing: number;
  depression: number;
  gain: number;
}

/** A look of this quality settles a frontier for good. */
const GOOD = 0.88;
/** Looks count up to this many metres past the best range. */
const EXTRA_RANGE = 1.5;

export class Gain {
  /** In metres from the sensor, seen from above. */
  readonly range: number;
  readonly #terrain: Terrain;
  readonly #view: FieldOfView;
  readonly #steepest: number;

  constructor(terrain: Terrain, view: FieldOfView, maxRange: number) {
    this.#terrain = terrain;
    this.#view = view;
    this.#steepest = view.steepest;
    this.range = this.#steepest ? Math.min(view.bestRange + EXTRA_RANGE, maxRange) : 0;
  }

  /** The frontiers that have not had a good look from any of these poses. */
  targetsAmong(frontiers: Frontier[], looks: PoseSet): Target[] {
    const view = this.#view;
    const reach = this.range + Math.hypot(view.mount[0], view.mount[1]);
    return frontiers.flatMap((frontier) => {
      let seen = 0;
      for (const pose of looks.near(frontier, reach)) {
        const sensor = view.sensorAt(pose);
        const depression = this.#depressionOf(sensor, frontier);
        const quality = Math.min(depression / this.#steepest, 1);
        if (!(quality > seen) || !view.covers(bearingOf(sensor, frontier) - pose.yaw, depression)) continue;
        if (this.#terrain.isInSight(sensor, frontier)) seen = quality;
        if (seen >= GOOD) return [];
      }
      return [{ ...frontier, seen }];
    });
  }

  /** The targets in sight of a sensor, in any direction, whose best look it would better by `margin`. */
  sightingsFrom(sensor: Point, targets: PointIndex<Target>, margin: number): Sighting[] {
    const sightings: Sighting[] = [];
    for (const target of targets.near(sensor, this.range)) {
      const depression = this.#depressionOf(sensor, target);
      const better = Math.min(depression / this.#steepest, 1) - target.seen;
      if (better >= margin && this.#terrain.isInSight(sensor, target))
        sightings.push({ bearing: bearingOf(sensor, target), depression, gain: better * target.area });
    }
    return sightings;
  }

  /** In square metres. */
  facing(yaw: number, sightings: Sighting[]): number {
    let sum = 0;
    for (const { bearing, depression, gain } of sightings)
      if (this.#view.covers(bearing - yaw, depression)) sum += gain;
    return sum;
  }

  at(pose: Pose, targets: PointIndex<Target>, margin: number): number {
    return this.facing(pose.yaw, this.sightingsFrom(this.#view.sensorAt(pose), targets, margin));
  }

  /** It is 0 for a place that is out of range, or on a storey below. */
  #depressionOf(sensor: Point, place: Point): number {
    const distance = Math.sqrt((place.x - sensor.x) ** 2 + (place.y - sensor.y) ** 2);
    const drop = sensor.z - place.z;
    return distance > this.range || drop > this.#view.mount[2] + this.range ? 0 : Math.atan2(drop, distance);
  }
}

function bearingOf(from: Point, to: Point): number {
  return Math.atan2(to.y - from.y, to.x - from.x);
}
