// Where the robot's sensors are, and how steeply they look down in each direction. It is learnt from the frames, so a
// lidar, a camera or several of them need no settings.
import { FULL_TURN } from '../../base/angles.ts';
import type { Point3 } from '../../base/bounds.ts';
import type { Goal, Point, Pose } from '../../base/pose.ts';
import { GOLDEN_RATIO } from '../../base/random.ts';
import { matrixOf } from '../../base/transform.ts';
import { circumradius } from '../../robot/footprint.ts';
import type { Robot } from '../../robot/robot.ts';
import type { Frame } from '../frame.ts';

/** The field of view is kept for this many equal ranges of bearings. */
export const BEARINGS = 24;

export interface SavedFieldOfView {
  /** The sensor's position in the robot's frame: forward, left and up, in metres. */
  mount: Point3;
  /** For each range of bearings, counter-clockwise from forward, the steepest angle down that is seen; 0 for none. */
  depressions: number[];
}

/** So many of a frame's points are read. That costs little, and each bearing still gets one of a lidar's lowest rings. */
const SAMPLES = 3000;
/** Steps of this share of a frame fall in with no sensor's rings or rows. */
/**
 * The share by which an estimate follows a frame that shows more, and one that shows less. Frames show less whenever
 * rays have no return, or another sensor made them.
 */
const WIDENING = 0.3;
const NARROWING = 0.02;
/** The share by which the sensor's position follows each frame, which evens out the sway of a walking body. */
const MOUNT_RATE = 0.1;
/** Ground that is seen more steeply than this is seen no better. At this angle, an ordinary step hides only one column. */
const STEEP_ENOUGH = Math.PI / 3;
/** Nearer than the footprint's radius, a point over this many metres above the ground may be the robot's own. */
const BODY_BOTTOM = 0.05;
/** The robot sees all round if it looks down at every bearing by this share of its steepest. */
const ALL_ROUND = 0.8;
/** Looks count up to this many metres past the range at which they are steepest. Farther ones leave gaps in the ground. */
const EXTRA_RANGE = 1.5;

export class FieldOfView {
  readonly #mount: Point3;
  readonly #depressions: number[];

  constructor(saved?: SavedFieldOfView) {
    this.#mount = saved?.mount ?? [0, 0, 0];
    this.#depressions = saved?.depressions ?? new Array(BEARINGS).fill(0);
  }

  /** The steepest angle at which ground is usefully seen, in any direction. It is 0 until a frame has looked down. */
  get steepest(): number {
    return Math.min(Math.max(...this.#depressions), STEEP_ENOUGH);
  }

  /** Whether the robot sees about as well at any heading. */
  get isAllRound(): boolean {
    return Math.min(...this.#depressions) > ALL_ROUND * this.steepest;
  }

  /** Of the sensor above the ground, in metres. */
  get height(): number {
    return this.#mount[2];
  }

  /** How many metres from the sensor, seen from above, a look is steep enough to count. */
  usefulRange(maxRange: number): number {
    return this.steepest && Math.min(this.height / Math.tan(this.steepest) + EXTRA_RANGE, maxRange);
  }

  /** Of the sensor from the robot's position, in metres, seen from above. */
  get offset(): number {
    return Math.hypot(this.#mount[0], this.#mount[1]);
  }

  /** `pose` is where the robot stood. */
  learn(frame: Frame, pose: Pose, robot: Robot): void {
    const [x, y, z] = frame.pose.position;
    const [cos, sin] = [Math.cos(pose.yaw), Math.sin(pose.yaw)];
    const mount = [cos * (x - pose.x) + sin * (y - pose.y), cos * (y - pose.y) - sin * (x - pose.x), z - pose.z];
    const rate = this.steepest ? MOUNT_RATE : 1;
    mount.forEach((metres, axis) => (this.#mount[axis] += rate * (metres - this.#mount[axis])));

    depressionsIn(frame, pose, circumradius(robot.footprint)).forEach((seen, i) => {
      const known = this.#depressions[i];
      if (seen) this.#depressions[i] = known ? known + (seen > known ? WIDENING : NARROWING) * (seen - known) : seen;
    });
  }

  /** Without a yaw, it is the mean over all headings. */
  sensorAt({ x, y, z, yaw }: Goal): Point {
    const [forward, left, up] = this.#mount;
    if (yaw === undefined) return { x, y, z: z + up };
    const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
    return { x: x + cos * forward - sin * left, y: y + sin * forward + cos * left, z: z + up };
  }

  /** The steepest angle down that is seen at a bearing from forward. It must be on both sides of it, to be sure. */
  depressionAt(bearing: number): number {
    const half = FULL_TURN / BEARINGS / 2;
    const right = this.#depressions[bearingIndexOf(bearing - half)];
    const left = this.#depressions[bearingIndexOf(bearing + half)];
    return Math.min(right, left);
  }

  /** Whether a place lies in a direction in which the robot sees any ground. */
  faces({ x, y, yaw }: Pose, place: Point): boolean {
    return this.depressionAt(Math.atan2(place.y - y, place.x - x) - yaw) > 0;
  }

  get meanDepression(): number {
    return this.#depressions.reduce((sum, depression) => sum + depression) / BEARINGS;
  }

  toSaved(): SavedFieldOfView {
    return { mount: this.#mount, depressions: this.#depressions };
  }
}

/** For each range of bearings, the steepest angle down among a sample of the frame's points. */
function depressionsIn({ points, pose: sensor }: Frame, pose: Pose, bodyRadius: number): Float64Array {
  const depressions = new Float64Array(BEARINGS);
  const count = points.length / 3;
  const rotation = matrixOf(sensor.orientation);
  const [sensorX, sensorY, sensorZ] = sensor.position;
  for (let sample = 0; sample < Math.min(SAMPLES, count); sample++) {
    const at = 3 * (count > SAMPLES ? Math.floor(((sample * GOLDEN_RATIO) % 1) * count) : sample);
    const x = rotation[0] * points[at] + rotation[1] * points[at + 1] + rotation[2] * points[at + 2];
    const y = rotation[3] * points[at] + rotation[4] * points[at + 1] + rotation[5] * points[at + 2];
    const z = rotation[6] * points[at] + rotation[7] * points[at + 1] + rotation[8] * points[at + 2];
    if (!(z < 0 && Number.isFinite(x + y + z))) continue;
    const isBesideRobot = (sensorX + x - pose.x) ** 2 + (sensorY + y - pose.y) ** 2 < bodyRadius ** 2;
    if (isBesideRobot && sensorZ + z > pose.z + BODY_BOTTOM) continue;
    const bearing = bearingIndexOf(Math.atan2(y, x) - pose.yaw);
    depressions[bearing] = Math.max(depressions[bearing], Math.atan2(-z, Math.sqrt(x * x + y * y)));
  }
  return depressions;
}

function bearingIndexOf(bearing: number): number {
  const turns = bearing / FULL_TURN;
  return Math.floor((turns - Math.floor(turns)) * BEARINGS) % BEARINGS;
}
