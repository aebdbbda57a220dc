// A localizer's height may be some centimetres off, and the floor that is seen would then make steps with the prior's. A robot
// does not steer by its height, so it is safe to lift its frames until it stands on the map's floor.
import { CELL, SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { median } from '../base/arrays.ts';
import { type Point, VERTICAL_REACH } from '../base/pose.ts';
import type { Settings } from '../navmesh/settings.ts';
// prettier-ignore
import {
  CENTRE_HEIGHT, cornerX, cornerY, HIGH_CORNER, LOW_CORNER, recordWords, RISE_X, RISE_Y, type Slab, slabBounds,
} from '../navmesh/slab.ts';
import type { CheckedFrame } from './frame.ts';

/** In metres. A mesh's own height is off by the first. More than the second is no error, but a platform that is new. */
const LEAST_LIFT = 0.03;
const MOST_LIFT = 0.15;

export class Lift {
  readonly #settings: Settings;
  #metres = 0;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** `slabs` are those around the robot. On stairs, and off the mesh, the lift stays as it was. */
  apply(frame: CheckedFrame, robot: Point, slabs: Slab[]): CheckedFrame {
    const rises = slabs.flatMap((slab) => this.#risesAround(slab, robot));
    const rise = median(rises);
    const isLevel = rises.every((other) => Math.abs(other - rise) <= 2 * LEAST_LIFT);
    if (isLevel && Math.abs(rise) <= MOST_LIFT && Math.abs(rise - this.#metres) > LEAST_LIFT) this.#metres = rise;
    const [x, y, z] = frame.pose.position;
    const robotPose = { ...frame.robotPose!, z: robot.z + this.#metres };
    return { ...frame, pose: { ...frame.pose, position: [x, y, z + this.#metres] }, robotPose };
  }

  /** How far above the robot the nearest point of each polygon near it is. */
  #risesAround(slab: Slab, robot: Point): number[] {
    const { cellSize, channels } = this.#settings;
    const [west, south, floor] = slabBounds(slab, this.#settings).min;
    const rises: number[] = [];
    for (let at = 0; at < slab.polygons.length; at += recordWords(channels)) {
      const record = slab.polygons.subarray(at);
      const nearestAlong = (corner: typeof cornerX, place: number) => {
        const [low, high] = [LOW_CORNER, HIGH_CORNER].map(
          (word) => (corner(record[word]) * cellSize) / SUBCELLS_ACROSS,
        );
        const nearest = Math.min(Math.max(place, low), high);
        return { gap: nearest - place, share: (nearest - low) / (high - low) - 0.5 };
      };
      const [x, y] = [nearestAlong(cornerX, robot.x - west), nearestAlong(cornerY, robot.y - south)];
      const height = record[CENTRE_HEIGHT] + x.share * record[RISE_X] + y.share * record[RISE_Y];
      const rise = floor + (height * cellSize) / CELL - robot.z;
      if (Math.max(Math.hypot(x.gap, y.gap), Math.abs(rise)) <= VERTICAL_REACH) rises.push(rise);
    }
    return rises;
  }
}
