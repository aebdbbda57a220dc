// Keeps a path to the current goal published, and plans again whenever that path stops being of use.
import type { NavMesh } from '../api/mesh.ts';
import { wrap } from '../base/angles.ts';
import { unlessRefused } from '../base/errors.ts';
import type { PathPose } from '../base/pose.ts';
import { metresBetween } from '../plan/path.ts';
import type { Localizer } from './localizer.ts';
import type { PoseStamped } from './messages.ts';
import { PathProgress } from './path-progress.ts';
import { failureOf, type Outcome, type Planning, type Target } from './planning.ts';

interface ActiveGoal {
  target: Target;
  /** For statuses. A goal that is part of no tour has none. */
  name?: string;
  outcome: Outcome;
  /** By `performance.now()`. */
  plannedAt: number;
  /** The mesh on which the path was last found valid, or was planned. */
  mesh: NavMesh;
  progress: PathProgress;
}

/** In metres: how near the robot must come to the goal, and how far it may stray from the path. */
const ARRIVED = 0.2;
const STRAYED = 1;
/** In radians. */
const ARRIVED_YAW = Math.PI / 12;
/** Without a whole path, another is tried for after this many milliseconds. */
const RETRY_TIME = 1000;

export class Navigator {
  readonly #planning: Planning;
  readonly #localizer: Localizer;
  readonly #mesh: () => NavMesh;
  readonly #report: (summary: string, poses?: PathPose[]) => void;
  #active?: ActiveGoal;
  /** A goal whose frame tf does not know yet. */
  #unplaced?: PoseStamped;
  #hadPose = true;

  /** `report` gets each new status, and the path if that is new too. */
  constructor(
    planning: Planning,
    localizer: Localizer,
    mesh: () => NavMesh,
    report: (summary: string, poses?: PathPose[]) => void,
  ) {
    this.#planning = planning;
    this.#localizer = localizer;
    this.#mesh = mesh;
    this.#report = report;
  }

  /** `blocked` is for want of a whole path. A robot whose pose is not known may still have one. */
  get state(): 'idle' | 'under-way' | 'blocked' {
    if (!this.#active) return 'idle';
    const { failure, isPartial } = this.#active.outcome;
    return isPartial || (failure && failure !== 'no-pose') ? 'blocked' : 'under-way';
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
    const mesh = this.#mesh();
    const isDue = performance.now() - active.plannedAt >= RETRY_TIME;
    if (failure) return isDue ? this.#plan(active) : undefined;

    const robot = unlessRefused(() => this.#localizer.robot());
    // A pose may only look stale, since tf was not read during a long plan. By the next check, it has been.
    const isLost = !robot && !this.#hadPose;
    this.#hadPose = robot !== undefined;
    if (!robot) return isLost ? this.#plan(active) : undefined;

    const { progress } = active;
    progress.moveTo(robot);
    const [here, end] = [poses[progress.index], poses.at(-1)!];
    const isTurned = active.target.yaw === undefined || Math.abs(wrap(robot.yaw - end.yaw)) <= ARRIVED_YAW;
    if (!isPartial && isTurned && metresBetween(here, end) + progress.offset <= ARRIVED) {
      this.#active = undefined;
      return this.#report(`arrived: the robot is at ${active.name ?? 'the goal'}`);
    }

    const hasChanged = mesh !== active.mesh;
    active.mesh = mesh;
    const isBlocked = hasChanged && this.#planning.invalidAmong(poses, progress.index).length > 0;
    if (isBlocked || progress.offset > STRAYED || (isPartial && isDue)) this.#plan(active);
  }

  #plan({ target, name }: Pick<ActiveGoal, 'target' | 'name'>): void {
    const before = this.#active?.outcome;
    const outcome = this.#planning.planTo(target, name);
    // Once the goal has found its storey, it keeps it, wherever the robot climbs to.
    const end = outcome.isPartial ? undefined : outcome.poses.at(-1);
    const settled = end ? { ...target, z: end.z, hasHeight: true } : target;
    const mesh = this.#mesh();
    const progress = new PathProgress(outcome.poses, mesh.robot.height);
    this.#active = { target: settled, name, outcome, plannedAt: performance.now(), mesh, progress };
    if (!outcome.failure || outcome.failure !== before?.failure) this.#report(outcome.summary, outcome.poses);
  }
}
