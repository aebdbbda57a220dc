// How far a robot has come along a path.
import type { PathPose, Pose } from '../base/pose.ts';
import { VERTICAL_REACH } from '../navmesh/locate.ts';
import { metresBetween } from '../plan/path.ts';

/** The robot is looked for among this many poses, so that a path may pass close to itself. */
const POSES_AHEAD = 60;
/** A link has been taken once the robot is within this many metres of the path beyond it. */
const BEYOND_LINK = 0.3;

export class PathProgress {
  readonly poses: PathPose[];
  /** The pose that the robot has come to. On a link, that is the link's entrance. */
  index = 0;
  /** How far the robot is from the path, in metres, seen from above. It is infinite on another storey. */
  offset = 0;
  readonly #robotHeight: number;

  constructor(poses: PathPose[], robotHeight: number) {
    this.poses = poses;
    this.#robotHeight = robotHeight;
  }

  get metresLeft(): number {
    const rest = this.poses.slice(this.index);
    return rest.slice(1).reduce((sum, pose, i) => sum + metresBetween(rest[i], pose), 0);
  }

  /** The path must have poses. */
  moveTo(robot: Pose): void {
    const { poses } = this;
    const nearest = nearestIndex(poses, robot, this.index, this.index + POSES_AHEAD);
    const entrance = poses.slice(this.index, nearest).findIndex(({ link }) => link !== undefined);
    const isStillOnLink = entrance >= 0 && this.#metresOff(robot, poses[nearest]) > BEYOND_LINK;
    this.index = isStillOnLink ? this.index + entrance : nearest;
    const here = poses[this.index];
    this.offset = this.#metresOff(robot, here, here.link === undefined ? here : poses[this.index + 1]);
  }

  /** The poses within some metres of the robot's own, along the path in either direction. */
  within(metres: number): PathPose[] {
    const { poses } = this;
    const farthest = (step: number) => {
      let at = this.index;
      for (let left = metres; poses[at + step] && left > 0; at += step)
        left -= metresBetween(poses[at], poses[at + step]);
      return at;
    };
    return poses.slice(farthest(-1), farthest(1) + 1);
  }

  /** From a leg. The robot's base may be anywhere in its height. */
  #metresOff(robot: Pose, from: Pose, to = from): number {
    const isTooLow = robot.z < Math.min(from.z, to.z) - VERTICAL_REACH - this.#robotHeight / 2;
    if (isTooLow || robot.z > Math.max(from.z, to.z) + VERTICAL_REACH + this.#robotHeight) return Infinity;
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const along = ((robot.x - from.x) * dx + (robot.y - from.y) * dy) / (dx * dx + dy * dy) || 0;
    const share = Math.min(Math.max(along, 0), 1);
    return Math.hypot(from.x + share * dx - robot.x, from.y + share * dy - robot.y);
  }
}

/** The index of the pose that is nearest to a point, from `first` up to `end`. */
export function nearestIndex(poses: Pose[], point: Pose, first = 0, end = poses.length): number {
  const distances = poses.slice(first, end).map((pose) => metresBetween(pose, point));
  return first + Math.max(distances.indexOf(distances.reduce((a, b) => Math.min(a, b), Infinity)), 0);
}
