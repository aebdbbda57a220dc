// How well a frame fits a map, at its own pose or at another. Lengths are in units, and poses in metres.
import type { Point3 } from '../../base/bounds.ts';
import type { Pose } from '../../base/pose.ts';
import { evenly } from '../../base/random.ts';
import { SAME_THING } from '../sensor-model.ts';
import type { Bins } from './bins.ts';
import { COLUMN, UNITS_A_METRE } from './grid.ts';
import { isInFreeAir } from './movers.ts';
import { MOVING, STALE, STATE, TRAIL } from './point.ts';

/** A return fits a point this near, and a little more with range. So a localizer may be 10 cm off, and all still fits. */
export const TOLERANCE = SAME_THING;
const TOLERANCE_A_RANGE = 0.01;
/** In metres. A turn counts as the distance that it moves things at this range. */
export const USUAL_RANGE = 4;
/** A frame is judged by one return in each cube of this side, so that a person nearby counts for little, and by so many. */
const CUBE = 3 * COLUMN;
const MOST_RETURNS = 5000;
const MOST_SAMPLES = 600;
/** An upright thing where the map has nothing may just be new in sight. It counts as this share of one in free air. */
const UNKNOWN = 0.3;
/** In metres: the steps by which a pose is refined. */
const STEPS = [0.08, 0.04, 0.02, 0.01];

export interface Returns {
  count: number;
  at(i: number): Point3;
}

/** Counts of samples. */
export interface Fit {
  matches: number;
  /** Those in air that was seen to be free. */
  conflicts: number;
  /** The conflicts, and a share of the upright samples that meet nothing. */
  misfit: number;
  /** The sum of the squared gaps to the map, each as a share of its tolerance, and at most 1. */
  gaps: number;
}

export class FrameFit {
  readonly samples: { position: Point3; isUpright: boolean }[];
  readonly #bins: Bins;
  readonly #pose: Pose;

  /** The returns were placed by `pose`. */
  constructor(bins: Bins, pose: Pose, returns: Returns) {
    this.#bins = bins;
    this.#pose = pose;
    const keyOf = ([x, y, z]: Point3, up = 0) => [x, y, z + up].map((units) => Math.floor(units / CUBE)).join();
    const some = evenly(returns.count, MOST_RETURNS).map(returns.at);
    const cubes = new Map(some.map((position) => [keyOf(position), position]));
    const positions = [...cubes.values()];
    this.samples = evenly(positions.length, MOST_SAMPLES).map((i) => {
      const position = positions[i];
      const riseTo = (up: number) => Math.abs((cubes.get(keyOf(position, up)) ?? position)[2] - position[2]);
      return { position, isUpright: Math.max(riseTo(CUBE), riseTo(-CUBE)) > SAME_THING };
    });
  }

  at(pose: Pose): Fit {
    const fit = { matches: 0, conflicts: 0, misfit: 0, gaps: 0 };
    for (const { position, isUpright } of this.samples) {
      const [x, y, z] = carried(position, this.#pose, pose);
      const radius = TOLERANCE + TOLERANCE_A_RANGE * Math.hypot(x - pose.x * UNITS_A_METRE, y - pose.y * UNITS_A_METRE);
      // A lidar's rings move over a wall or a floor as the robot drives, so only the gap across that counts.
      const rise = isUpright ? CUBE : TOLERANCE;
      let gap = Infinity;
      this.#bins.forEachNear(x, y, radius, z - rise, z + rise, ({ points }, at, east, north, up) => {
        if (points[at + STATE] & (MOVING | TRAIL | STALE)) return;
        gap = Math.min(gap, isUpright ? (east - x) ** 2 + (north - y) ** 2 : (up - z) ** 2);
      });
      fit.gaps += gap < Infinity ? gap / radius ** 2 : Number(isUpright);
      if (gap < Infinity) fit.matches++;
      else if (isInFreeAir(this.#bins, x, y, z)) fit.conflicts++;
      else if (isUpright) fit.misfit += UNKNOWN;
    }
    return { ...fit, misfit: fit.misfit + fit.conflicts, gaps: fit.gaps + fit.conflicts };
  }

  /** The nearby pose at which it fits best. */
  refine(start: Pose): Pose {
    let [best, least] = [start, this.at(start).gaps];
    for (const step of STEPS) {
      for (let before = Infinity; least < before - 1;) {
        before = least;
        for (const [key, change] of Object.entries({ yaw: step / USUAL_RANGE, x: step, y: step, z: step })) {
          for (const sign of [1, -1]) {
            const pose = { ...best, [key]: best[key as keyof Pose] + sign * change };
            const { gaps } = this.at(pose);
            if (gaps < least) [best, least] = [pose, gaps];
          }
        }
      }
    }
    return best;
  }
}

/** Where a place in units comes to, if it is carried along from one pose to another. */
export function carried([x, y, z]: Point3, from: Pose, to: Pose): Point3 {
  const [cos, sin] = [Math.cos(to.yaw - from.yaw), Math.sin(to.yaw - from.yaw)];
  const [east, north] = [x - from.x * UNITS_A_METRE, y - from.y * UNITS_A_METRE];
  const up = z + (to.z - from.z) * UNITS_A_METRE;
  return [to.x * UNITS_A_METRE + cos * east - sin * north, to.y * UNITS_A_METRE + sin * east + cos * north, up];
}
