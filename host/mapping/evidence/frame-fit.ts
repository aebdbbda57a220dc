// How well a frame fits a map, at its own pose or at another. Lengths are in units, and poses in metres.
import type { Point3 } from '../../base/bounds.ts';
import type { Pose } from '../../base/pose.ts';
import { evenly } from '../../base/random.ts';
import { SAME_THING, SPOT_RADIUS } from '../sensor-model.ts';
import type { Bins, PointVisitor } from './bins.ts';
import { COLUMN, columnInBin, columnOf, inUnits, UNITS_A_METRE } from './grid.ts';
import { isInFreeAir } from './movers.ts';
import { MOVING, STALE, STATE, TRAIL } from './point.ts';

/** A return fits a point this near, and a little more with range. So a localizer may be 10 cm off, and all still fits. */
export const TOLERANCE = SAME_THING;
const TOLERANCE_A_RANGE = 0.01;
/** In metres. A turn counts as the distance that it moves things at this range. */
export const USUAL_RANGE = 4;
/** A frame is judged by one return in each cube of this side, so that a person nearby counts for little, and by so many. */
const CUBE = 3 * COLUMN;
const MOST_RETURNS = 4000;
const MOST_SAMPLES = 1000;
/** In columns: how far in front of a sample a surface that hides it is looked for. */
const DEEPEST = 20;
/** The turns in radians that are tried from a guess, and the steps in metres by which the best is refined. */
const TURNS = [0, 0.07, -0.07, 0.14, -0.14, 0.21, -0.21];
const STEPS = [0.08, 0.04, 0.02, 0.01];

export interface Returns {
  sensor: Point3;
  count: number;
  at(i: number): Point3;
}

/** Counts of samples. */
export interface Fit {
  matches: number;
  /** Those in air that was seen to be free. */
  conflicts: number;
  /** Those behind or under what the map has. They may just have come into sight. */
  hidden: number;
  /** The sum of the squared gaps to the map, each as a share of its tolerance, and at most 1. */
  gaps: number;
}

export class FrameFit {
  readonly #samples: { position: Point3; range: number; isUpright: boolean }[];
  readonly #bins: Bins;
  readonly #pose: Pose;
  readonly #sensor: Point3;

  /** The returns were placed by `pose`. */
  constructor(bins: Bins, pose: Pose, returns: Returns) {
    this.#bins = bins;
    this.#pose = pose;
    this.#sensor = returns.sensor;
    // A frame is under 2¹⁰ cubes across, so these keys are small integers, which a map finds quickly.
    const cubeOf = (units: number) => Math.floor(units / CUBE) & 0x3ff;
    const keyOf = ([x, y, z]: Point3, up = 0) => cubeOf(x) | (cubeOf(y) << 10) | (cubeOf(z + up) << 20);
    const some = evenly(returns.count, MOST_RETURNS).map(returns.at);
    const cubes = new Map(some.map((position) => [keyOf(position), position]));
    const positions = [...cubes.values()];
    this.#samples = evenly(positions.length, MOST_SAMPLES).map((i) => {
      const position = positions[i];
      const riseTo = (up: number) => Math.abs((cubes.get(keyOf(position, up)) ?? position)[2] - position[2]);
      const range = Math.hypot(position[0] - inUnits(pose.x), position[1] - inUnits(pose.y));
      return { position, range, isUpright: Math.max(riseTo(CUBE), riseTo(-CUBE)) > SAME_THING };
    });
  }

  get size(): number {
    return this.#samples.length;
  }

  /** It stops counting once the gaps are `enough`. */
  at(pose: Pose, enough = Infinity): Fit {
    const sensor = carried(this.#sensor, this.#pose, pose);
    const fit = { matches: 0, conflicts: 0, hidden: 0, gaps: 0 };
    for (const { position, range, isUpright } of this.#samples) {
      if (fit.gaps >= enough) break;
      const [x, y, z] = carried(position, this.#pose, pose);
      const radius = TOLERANCE + TOLERANCE_A_RANGE * range;
      // A lidar's rings move over a wall or a floor as the robot drives, so only the gap across that counts.
      let gap = Infinity;
      const measure: PointVisitor = ({ points }, at, east, north, up) => {
        if (points[at + STATE] & (MOVING | TRAIL | STALE)) return;
        gap = Math.min(gap, isUpright ? (east - x) ** 2 + (north - y) ** 2 : (up - z) ** 2);
      };
      // Most samples lie right on the map, and need no wider look.
      this.#bins.forEachIn(columnOf(x), columnOf(y), z - CUBE, z + CUBE, measure);
      if (gap > SPOT_RADIUS ** 2) this.#bins.forEachNear(x, y, radius, z - CUBE, z + CUBE, measure);
      if (gap <= radius ** 2) {
        fit.matches++;
        fit.gaps += gap / radius ** 2;
      } else if (isInFreeAir(this.#bins, x, y, z)) {
        fit.conflicts++;
        fit.gaps++;
      } else if (isUpright || gap < Infinity) {
        // Farther off, the next ring on a wall lies as far over or under a sample as a misplaced floor does.
        fit.hidden += Number(isUpright ? this.#isHidden([x, y, z], sensor) : range <= inUnits(USUAL_RANGE));
        fit.gaps++;
      }
    }
    return fit;
  }

  /** Of the poses near some guesses, the one at which it fits best. The earlier guess wins a tie. */
  bestNear(guesses: Pose[]): Pose | undefined {
    let best: Pose | undefined;
    let least = Infinity;
    const consider = (pose: Pose) => {
      const { gaps } = this.at(pose, least);
      if (gaps < least) [best, least] = [pose, gaps];
    };
    for (const turn of TURNS) for (const guess of guesses) consider({ ...guess, yaw: guess.yaw + turn });
    for (const step of STEPS) {
      for (let before = Infinity; best && least < before - 1;) {
        before = least;
        for (const [key, change] of Object.entries({ yaw: step / USUAL_RANGE, x: step, y: step, z: step })) {
          for (const sign of [1, -1]) consider({ ...best, [key]: best[key as keyof Pose] + sign * change });
        }
      }
    }
    return best;
  }

  /** Whether a place lies behind a surface. No ray has come near it then, as they have to a wall that this one only grazes. */
  #isHidden(place: Point3, sensor: Point3): boolean {
    const [x, y, z] = place;
    const [column, row, bottom, top] = [x, y, z - CUBE, z + CUBE].map(columnOf);
    for (let i = 0; i < 9; i++) {
      const [east, north] = [column + (i % 3) - 1, row + Math.floor(i / 3) - 1];
      const seen = this.#bins.around(east, north)?.lowestLayer(columnInBin(east, north), bottom, top, true);
      if (seen !== undefined && seen <= top) return false;
    }
    const columns = Math.hypot(x - sensor[0], y - sensor[1], z - sensor[2]) / COLUMN;
    let isBehind = false;
    for (let back = 1; back < Math.min(columns, DEEPEST) && !isBehind; back++) {
      const [east, north, up] = place.map((at, axis) => at + (back / columns) * (sensor[axis] - at));
      this.#bins.forEachNear(east, north, COLUMN, up - COLUMN, up + COLUMN, () => (isBehind = true));
    }
    return isBehind;
  }
}

/** Where a place in units comes to, if it is carried along from one pose to another. */
export function carried([x, y, z]: Point3, from: Pose, to: Pose): Point3 {
  const [cos, sin] = [Math.cos(to.yaw - from.yaw), Math.sin(to.yaw - from.yaw)];
  const [east, north] = [x - from.x * UNITS_A_METRE, y - from.y * UNITS_A_METRE];
  const up = z + (to.z - from.z) * UNITS_A_METRE;
  return [to.x * UNITS_A_METRE + cos * east - sin * north, to.y * UNITS_A_METRE + sin * east + cos * north, up];
}
