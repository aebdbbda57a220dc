// Keeps a path to the current goal published, and plans again whenever that path stops being of use.
import type { NavMesh } from '../api/mesh.ts';
import { wrap } from '../base/angles.ts';
import { unlessRefused } from '../base/errors.ts';
import type { Pose } from '../base/pose.ts';
import { PathFollower } from '../plan/path-follower.ts';
import type { Localizer } from './localizer.ts';
import type { PoseStamped } from './messages.ts';
import { failureOf, type Outcome, type Planning, type Target } from './planning.ts';
import { type Report, statusIn } from './reporter.ts';

interface ActiveGoal {
  target: Target;
  /** For statuses. A goal that is part of no tour has none. */
  name?: string;
  outcome: Outcome;
  /** By `performance.now()`. */
  plannedAt: number;
  /** The mesh on which the path was last found valid, or was planned. */
  mesh: NavMesh;
  follower: PathFollower;
  /** Since when the robot has been at the path's end. */
  nearSince?: number;
}

/** How near the robot must come to the goal, in metres and in radians. */
const ARRIVED = 0.2;
const ARRIVED_YAW = Math.PI / 12;
/** Without a whole path, another is tried for after this many milliseconds. */
const RETRY_TIME = 1000;
/** A robot that stops short of a goal on assumed ground gives the map this many milliseconds to confirm the rest. */
const LAST_LOOK = 3000;
/** With fewer seconds left of a path that ends short, each new mesh is tried, so that the robot need not stop. */
const RUNNING_OUT = 2;

export class Navigator {
  readonly #planning: Planning;
  readonly #localizer: Localizer;
  readonly #mesh: () => NavMesh;
  readonly #report: Report;
  #active?: ActiveGoal;
  /** A goal whose frame tf does not know yet. */
  #unplaced?: PoseStamped;
  #hadPose = true;

  constructor(planning: Planning, localizer: Localizer, mesh: () => NavMesh, report: Report) {
    this.#planning = planning;
    this.#localizer = localizer;
    this.#mesh = mesh;
    this.#report = report;
  }

  /** `blocked` is for want of a way. A robot that waits for its pose or its sensor may still have one. */
  get state(): 'idle' | 'under-way' | 'blocked' {
    if (!this.#active) return 'idle';
    const { outcome, follower } = this.#active;
    if (outcome.failure)
      return outcome.failure === 'no-pose' || outcome.failure === 'no-scan' ? 'under-way' : 'blocked';
    const canGoOn = outcome.isUnconfirmed ? follower.rest.length > ARRIVED : !outcome.isPartial;
    return canGoOn ? 'under-way' : 'blocked';
  }

  /** A goal is placed in the map when it comes, so one in the robot's own frame does not move with it. */
  setGoal(goal: PoseStamped): void {
    try {
      this.goTo(this.#planning.targetOf(goal));
    } catch (error) {
      this.drop();
      const { failure, summary } = failureOf(error);
      if (failure === 'no-pose') this.#unplaced = goal;
      this.#report(summary, []);
    }
  }

  goTo(target: Target, name?: string): void {
    this.drop();
    this.#plan({ target, name });
  }

  /** For when another path may have become the best. */
  planAgain(): void {
    if (this.#active) this.#plan(this.#active);
  }

  /** Forgets the goal, without a word. */
  drop(): void {
    this.#active = this.#unplaced = undefined;
  }

  cancel(): void {
    this.drop();
    this.#report('cancelled: there is no goal', []);
  }

  /** To be called several times a second. */
  check(): void {
    const unplaced = this.#unplaced;
    if (unplaced && unlessRefused(() => this.#planning.targetOf(unplaced))) return this.setGoal(unplaced);
    const active = this.#active;
    if (!active) return;
    const { poses, failure, isPartial } = active.outcome;
    if (Boolean(this.#planning.silence) !== (failure === 'no-scan')) return this.#plan(active);
    const mesh = this.#mesh();
    const isDue = performance.now() - active.plannedAt >= RETRY_TIME;
    if (failure) return isDue ? this.#plan(active) : undefined;

    const robot = unlessRefused(() => this.#localizer.robot());
    // A pose may only look stale, since tf was not read during a long plan. By the next check, it has been.
    const isLost = !robot && !this.#hadPose;
    this.#hadPose = robot !== undefined;
    if (!robot) return isLost ? this.#plan(active) : undefined;

    const { follower } = active;
    follower.moveTo(robot);
    if (!isPartial && this.#hasArrived(active, robot)) {
      this.#active = undefined;
      return this.#report(`arrived: the robot is at ${active.name ?? 'the goal'}`);
    }

    const hasChanged = mesh !== active.mesh;
    active.mesh = mesh;
    const isBlocked = hasChanged && this.#planning.invalidAmong(poses, follower.index).length > 0;
    const end = poses.at(-1)!;
    // A whole path may end short too, if the goal lay just beyond the confirmed ground and was moved onto it.
    const isShort = Math.hypot(end.x - active.target.x, end.y - active.target.y) > mesh.settings.cellSize;
    const isRunningOut = follower.rest.length < RUNNING_OUT * mesh.robot.forwardSpeed;
    const mayGoFarther = hasChanged && (isPartial || isShort) && (isDue || isRunningOut);
    if (isBlocked || mayGoFarther || !follower.isOnPath || (isPartial && isDue)) this.#plan(active);
  }

  #hasArrived(active: ActiveGoal, robot: Pose): boolean {
    const { follower, target } = active;
    const end = follower.poses.at(-1)!;
    const isTurned = target.yaw === undefined || Math.abs(wrap(robot.yaw - end.yaw)) <= ARRIVED_YAW;
    // A low robot on a deck may be right over its goal.
    const isAtEnd = isTurned && follower.metresOff(robot, end) <= ARRIVED && follower.rest.length <= 3 * ARRIVED;
    active.nearSince = isAtEnd ? (active.nearSince ?? performance.now()) : undefined;
    if (active.nearSince === undefined) return false;
    const isAtGoal = Math.hypot(robot.x - target.x, robot.y - target.y) <= ARRIVED;
    if (isAtGoal || performance.now() - active.nearSince >= LAST_LOOK) return true;
    return !this.#mesh().isPathValid([{ ...target, yaw: end.yaw, crouch: true }], { assume: true });
  }

  #plan({ target, name, nearSince }: Pick<ActiveGoal, 'target' | 'name' | 'nearSince'>): void {
    const before = this.#active?.outcome;
    const outcome = this.#planning.planTo(target, name);
    // Once the goal has found its storey, it keeps it, wherever the robot climbs to.
    const end = outcome.isUnconfirmed ? outcome.ahead?.at(-1) : outcome.isPartial ? undefined : outcome.poses.at(-1);
    const settled = end ? { ...target, z: end.z, hasHeight: true } : target;
    const mesh = this.#mesh();
    const follower = new PathFollower(outcome.poses, mesh.robot.height, (outcome.snapped ?? 0) + ARRIVED);
    this.#active = { target: settled, name, outcome, plannedAt: performance.now(), mesh, follower, nearSince };
    const isSameFailure = outcome.failure && before?.failure && statusIn(outcome.summary) === statusIn(before.summary);
    if (!isSameFailure) this.#report(outcome.summary, outcome.poses, outcome.ahead);
  }
}
