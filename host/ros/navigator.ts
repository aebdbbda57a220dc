// Keeps a path to the current goal published, and plans again whenever that path stops being of use.
import type { NavMesh } from '../api/mesh.ts';
import { wrap } from '../base/angles.ts';
import { unlessRefused } from '../base/errors.ts';
import type { Pose } from '../base/pose.ts';
import { VERTICAL_REACH } from '../navmesh/locate.ts';
import { metresBetween } from '../plan/path.ts';
import type { Localizer } from './localizer.ts';
import type { PoseStamped } from './messages.ts';
import { failureOf, nearestIndex, type Outcome, type Planning, type Target } from './planning.ts';

interface ActiveGoal {
  target: Target;
  outcome: Outcome;
  /** By `performance.now()`. */
  plannedAt: number;
  /** The mesh on which the path was last found valid, or was planned. */
  mesh: NavMesh;
  /** The index of the pose that the robot has come to. */
  progress: number;
}

/** In metres: how near the robot must come to the goal, and how far it may stray from the path. */
const ARRIVED = 0.2;
const STRAYED = 1;
/** In radians. */
const ARRIVED_YAW = Math.PI / 12;
/** The robot's progress is looked for among this many poses, so that a path may pass close to itself. */
const POSES_AHEAD = 60;
/** Without a whole path, another is tried for after this many milliseconds. */
const RETRY_TIME = 1000;

export class Navigator {
  readonly #planning: Planning;
  readonly #localizer: Localizer;
  readonly #mesh: () => NavMesh;
  readonly #report: (summary: string, poses?: Pose[]) => void;
  #active?: ActiveGoal;
  /** A goal whose frame tf does not know yet. */
  #unplaced?: PoseStamped;
  #hadPose = true;

  /** `report` gets each new status, and the path if that is new too. */
  constructor(
    planning: Planning,
    localizer: Localizer,
    mesh: () => NavMesh,
    report: (summary: string, poses?: Pose[]) => void,
  ) {
    this.#planning = planning;
    this.#localizer = localizer;
    this.#mesh = mesh;
    this.#report = report;
  }

  /** A goal is placed in the map when it comes, so one in the robot's own frame does not move with it. */
  setGoal(goal: PoseStamped): void {
    this.#active = this.#unplaced = undefined;
    try {
      this.#plan(this.#planning.targetOf(goal));
    } catch (error) {
      const { failure, summary } = failureOf(error);
      if (failure === 'no-pose') this.#unplaced = goal;
      this.#report(summary, []);
    }
  }

  cancel(): void {
    this.#active = this.#unplaced = undefined;
    this.#report('cancelled: there is no goal', []);
  }

  /** To be called several times a second. */
  check(): void {
    const unplaced = this.#unplaced;
    if (unplaced && unlessRefused(() => this.#planning.targetOf(unplaced))) return this.setGoal(unplaced);
    const active = this.#active;
    if (!active) return;
    const { poses, failure, isPartial } = active.outcome;
    const mesh = this.#mesh();
    const isDue = performance.now() - active.plannedAt >= RETRY_TIME;
    if (failure) return isDue ? this.#plan(active.target) : undefined;

    const robot = unlessRefused(() => this.#localizer.robot());
    // A pose may only look stale, since tf was not read during a long plan. By the next check, it has been.
    const isLost = !robot && !this.#hadPose;
    this.#hadPose = robot !== undefined;
    if (!robot) return isLost ? this.#plan(active.target) : undefined;

    active.progress = nearestIndex(poses, robot, active.progress, active.progress + POSES_AHEAD);
    const [here, end] = [poses[active.progress], poses.at(-1)!];
    const offPath = metresOff(here, robot, mesh.robot.height);
    const isTurned = active.target.yaw === undefined || Math.abs(wrap(robot.yaw - end.yaw)) <= ARRIVED_YAW;
    if (!isPartial && isTurned && metresBetween(here, end) + offPath <= ARRIVED) {
      this.#active = undefined;
      return this.#report('arrived: the robot is at the goal');
    }

    const hasChanged = mesh !== active.mesh;
    active.mesh = mesh;
    const isBlocked = hasChanged && this.#planning.invalidAmong(poses, active.progress).length > 0;
    if (isBlocked || offPath > STRAYED || (isPartial && isDue)) this.#plan(active.target);
  }

  #plan(target: Target): void {
    const before = this.#active?.outcome;
    const outcome = this.#planning.planTo(target);
    // Once the goal has found its storey, it keeps it, wherever the robot climbs to.
    const end = outcome.isPartial ? undefined : outcome.poses.at(-1);
    const settled = end ? { ...target, z: end.z, hasHeight: true } : target;
    this.#active = { target: settled, outcome, plannedAt: performance.now(), mesh: this.#mesh(), progress: 0 };
    if (!outcome.failure || outcome.failure !== before?.failure) this.#report(outcome.summary, outcome.poses);
  }
}

/** Seen from above, since the robot's base may be anywhere in its height. It is infinite from another storey. */
function metresOff(pose: Pose, robot: Pose, height: number): number {
  return Math.abs(robot.z - pose.z) > height + VERTICAL_REACH
    ? Infinity
    : Math.hypot(pose.x - robot.x, pose.y - robot.y);
}
