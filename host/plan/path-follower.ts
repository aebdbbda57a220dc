// Where a robot is along its path, and whether it is still on it. Goals, tours and exploration all ask here.
import { wrap } from '../base/angles.ts';
import { metresBetween, type Pose, VERTICAL_REACH } from '../base/pose.ts';
import { EPSILON } from '../navmesh/locate.ts';
import { DEFAULT_SNAP } from '../navmesh/snap.ts';
import { type Path, pathThrough, poseBetween, type TimedPose } from './path.ts';

/** A link has been taken once the robot is within this many metres of the path beyond it. */
const BEYOND_LINK = 0.3;
/** Heading tells the parts of a turn on the spot apart. It counts for little, since some controllers ignore it. */
const METRES_A_RADIAN = 0.1;

export class PathFollower {
  readonly poses: readonly TimedPose[];
  /** The pose that the robot has last passed. On a link, that is the link's entrance. */
  index = 0;
  isOnPath = true;
  /** How far the robot has come from that pose to the next. */
  #share = 0;
  readonly #robotHeight: number;
  readonly #reach: number;

  /** A robot has left the path when it is farther from it than a fresh one may begin by default, or than `reach` metres. */
  constructor(poses: readonly TimedPose[], robotHeight: number, reach = 0) {
    this.#reach = Math.max(reach, DEFAULT_SNAP);
    this.poses = poses;
    this.#robotHeight = robotHeight;
  }

  /** From the robot's place on the path, with times from there. The path must have poses. */
  get rest(): Path {
    const here = this.#poseAt(this.index, this.#share);
    const poses = [here, ...this.poses.slice(this.index + 1)];
    return pathThrough(poses.map((pose) => ({ ...pose, time: pose.time - here.time })));
  }

  /** Only the first stretch that passes the robot counts, so a path may come back close to itself. */
  moveTo(robot: Pose): void {
    const { poses } = this;
    let least = Infinity;
    for (let leg = this.index; leg < poses.length; leg++) {
      const [from, to = from] = [poses[leg], poses[leg + 1]];
      const isLink = from.link !== undefined;
      const metres = this.metresOff(robot, from, to);
      if (metres <= this.#reach) {
        const share = isLink ? 0 : shareNearest(robot, from, to, METRES_A_RADIAN);
        const place = this.#poseAt(leg, share);
        const turn = METRES_A_RADIAN * wrap(robot.yaw - place.yaw);
        const distance = isLink ? Math.max(metres, BEYOND_LINK) : Math.hypot(this.metresOff(robot, place), turn);
        // Where a path runs out and back on one line, the robot is taken to be on its way back.
        if (distance < least || (distance <= least + EPSILON && distance < Infinity && share > 0 && share < 1))
          [least, this.index, this.#share] = share < 1 ? [distance, leg, share] : [distance, leg + 1, 0];
      }
      if (least < Infinity && this.metresOff(robot, to) > this.#reach) break;
    }
    this.isOnPath = least < Infinity;
  }

  /** The poses from so many metres behind the robot to so many ahead, along the path. */
  around(behind: number, ahead: number): TimedPose[] {
    const { poses, index } = this;
    const passed = metresBetween(poses[index], this.#poseAt(index, this.#share));
    const farthest = (step: number, metres: number) => {
      let at = index;
      for (let left = metres; poses[at + step] && left > 0; at += step)
        left -= metresBetween(poses[at], poses[at + step]);
      return at;
    };
    return poses.slice(farthest(-1, behind - passed), farthest(1, ahead + passed) + 1);
  }

  /** From a pose or a leg, seen from above. It is infinite on another storey. The robot's base may be anywhere in its height. */
  metresOff(robot: Pose, from: Pose, to = from): number {
    const isTooLow = robot.z < Math.min(from.z, to.z) - VERTICAL_REACH - this.#robotHeight / 2;
    if (isTooLow || robot.z > Math.max(from.z, to.z) + VERTICAL_REACH + this.#robotHeight) return Infinity;
    const share = shareNearest(robot, from, to, 0);
    return Math.hypot(from.x + share * (to.x - from.x) - robot.x, from.y + share * (to.y - from.y) - robot.y);
  }

  #poseAt(leg: number, share: number): TimedPose {
    return share ? poseBetween(this.poses[leg], this.poses[leg + 1], share) : this.poses[leg];
  }
}

/** The share of a leg at which it comes nearest to the robot, in position and weighted heading. */
function shareNearest(robot: Pose, from: Pose, to: Pose, metresARadian: number): number {
  const [dx, dy, turn] = [to.x - from.x, to.y - from.y, wrap(to.yaw - from.yaw)];
  // Measured from the middle of the turn, the robot's heading is nearest to the right end of it.
  const turned = turn / 2 + wrap(robot.yaw - from.yaw - turn / 2);
  const along = (robot.x - from.x) * dx + (robot.y - from.y) * dy + metresARadian ** 2 * turned * turn;
  return Math.min(Math.max(along / (dx * dx + dy * dy + (metresARadian * turn) ** 2) || 0, 0), 1);
}
