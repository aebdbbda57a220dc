// Plans between ROS's poses. Goals from RViz, from `make_plan` and from Nav2 all come here.
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { NavMesh } from '../api/mesh.ts';
import { outcomeOf } from '../api/plan-outcome.ts';
import { declaredIn } from '../base/declarations.ts';
import { NavMeshError, unlessRefused } from '../base/errors.ts';
import { type Goal, metresBetween, type PathPose, type Pose, VERTICAL_REACH } from '../base/pose.ts';
import { compose, type Transform, withUnitQuaternion } from '../base/transform.ts';
import { show } from '../base/validate.ts';
import { poseBehind } from '../io/recordings/posed-frame.ts';
import { transformOf } from '../io/recordings/ros/pose-messages.ts';
import { groundsNear } from '../navmesh/ground-heights.ts';
import { LEG_OPTIONS, type PlanOptions, type ResolvedPlanOptions } from '../plan/options.ts';
import { resample, type TimedPose } from '../plan/path.ts';
import type { Plan } from '../plan/plan.ts';
import type { Tour, TourOptions } from '../plan/tour.ts';
import type { Localizer } from './localizer.ts';
import type { Log } from './log.ts';
import { headerOf, type PoseStamped, rosPoseOf } from './messages.ts';
import { RecentValues } from './recent-values.ts';
import { groundBelow, heightOfGoal } from './storey.ts';

/** A goal in the map's frame, before it has found its storey. */
export interface Target extends Goal {
  hasHeight: boolean;
}

export type Failure =
  | 'unknown'
  | 'no-pose'
  | 'no-scan'
  | 'start-outside'
  | 'goal-outside'
  | 'start-blocked'
  | 'goal-blocked'
  | 'timeout'
  | 'no-path';

export interface Outcome {
  /** What may be driven. Empty after a failure. */
  poses: TimedPose[];
  /** The rest of the way, over assumed ground. It is only to be shown. */
  ahead?: PathPose[];
  /** A status, and a sentence for people. */
  summary: string;
  failure?: Failure;
  /** How many metres from the start the path begins. */
  snapped?: number;
  /** Whether the path ends short of the goal. */
  isPartial?: boolean;
  /** Whether that is only because the rest has yet to be seen. */
  isUnconfirmed?: boolean;
}

export interface PlanningSources {
  mesh(): NavMesh;
  /** In seconds, by ROS's clock. */
  now(): number;
  /** Why the mesh may be out of date, if it may. */
  staleness(): string | undefined;
}

/** Between a path's poses: a hair under 0.1 m, so that rounding cannot carry it over, and 10°. */
const SPACING = 0.0999;
const TURN = Math.PI / 18;
/** A pose with no ground within this many metres is outside the map. */
const OUTSIDE = 2;
/** A path that begins over this many metres from the robot is not one for it to follow. */
const ELSEWHERE = 1;
/** Goals within this many metres of each other are one, and the ways to so many are kept. */
const SAME_GOAL = 0.5;
const WAYS_KEPT = 64;

export class Planning {
  /** In milliseconds. */
  readonly times = new RecentValues();
  options: ResolvedPlanOptions;
  readonly #sources: PlanningSources;
  readonly #localizer: Localizer;
  readonly #log: Log;
  /** The last way to each of the latest goals. Nav2 asks anew each second, and does not say which path it is on. */
  #ways: { goal: Goal; poses: TimedPose[] }[] = [];

  constructor(sources: PlanningSources, localizer: Localizer, options: ResolvedPlanOptions, log: Log) {
    this.#sources = sources;
    this.#localizer = localizer;
    this.options = options;
    this.#log = log;
  }

  /** A quaternion of zeros leaves the heading free. */
  targetOf({ header, pose: { position, orientation } }: PoseStamped): Target {
    const given = transformOf(position, orientation);
    if (![...given.position, ...given.orientation].every(Number.isFinite))
      throw new NavMeshError('bad-query', 'a pose has a number that is NaN or infinite');
    const hasYaw = given.orientation.some(Boolean);
    const own: Transform = hasYaw ? withUnitQuaternion(given) : { ...given, orientation: [0, 0, 0, 1] };
    const { yaw, ...point } = poseBehind(compose(this.#localizer.lookUp(header.frame_id), own));
    return { ...point, yaw: hasYaw ? yaw : undefined, hasHeight: position.z !== 0 };
  }

  /** The outcome of any plan for the robot while a sensor is silent. */
  get silence(): Outcome | undefined {
    const staleness = this.#sources.staleness();
    if (!staleness) return undefined;
    return { poses: [], failure: 'no-scan', summary: `no-scan: the robot must wait, since ${staleness}` };
  }

  /**
   * From the robot, or from `start`, through each goal in turn. Faults in the poses become failures too. So does an
   * unconfirmed way unless `partial` is set, since the caller would take the path's end for the goal.
   */
  planBetween(start: PoseStamped | undefined, goals: PoseStamped[], changes: PlanOptions = {}): Outcome {
    return this.#attempt(() => {
      const from = start ? this.#startAt(this.targetOf(start)) : this.#robotOnGround();
      const { silence } = this;
      if (silence && metresBetween(from, this.#robotOnGround()) <= ELSEWHERE) return silence;
      const targets = goals.map((goal) => this.targetOf(goal));
      const nameOf = (leg: number) => (goals.length > 1 ? `pose ${leg + 1} of ${goals.length}` : undefined);
      const outcome = this.#planLegs(from, targets, changes, nameOf);
      if (!outcome.isUnconfirmed || this.options.partial) return outcome;
      return { poses: [], summary: outcome.summary, failure: 'no-path' };
    });
  }

  planTo(target: Target, name?: string): Outcome {
    return this.silence ?? this.#attempt(() => this.#planLegs(this.#robotOnGround(), [target], {}, () => name));
  }

  /**
   * From the robot, and over assumed ground if need be. Messages are handled meanwhile, and if one of them aborts the
   * search, there is no tour.
   */
  async tourOf(
    targets: Target[],
    options: TourOptions,
    signal: AbortSignal,
  ): Promise<{ tour: Tour; start: Pose; stops: Goal[] } | undefined> {
    const mesh = this.#sources.mesh();
    const start = this.#robotOnGround();
    const stops = targets.map(({ hasHeight, ...goal }) => ({
      ...goal,
      z: heightOfGoal(mesh, goal, hasHeight, start.z),
    }));
    const find = async (assume: boolean) => {
      const steps = mesh.tourInSteps(start, stops, { ...declaredIn(LEG_OPTIONS, this.options), ...options, assume });
      for (let step = steps.next(); !signal.aborted; step = steps.next()) {
        if (step.done) return step.value;
        await yieldToOthers();
      }
      return undefined;
    };
    let tour = await find(this.options.assume);
    // The robot may confirm the way to the other stops as it drives.
    if (tour && tour.status !== 'ok' && !this.options.assume && mesh.graph.polygons.confirmed) tour = await find(true);
    return tour && { tour, start, stops };
  }

  /** Closes these links, and opens all others. */
  closeLinks(ids: string[]): void {
    const known = new Set(this.#sources.mesh().links.map(({ id }) => id));
    for (const id of ids) if (!known.has(id)) this.#log.say(`There is no link ${show(id)} to close.`);
    this.options = { ...this.options, closed: ids.filter((id) => known.has(id)) };
  }

  /**
   * The indices of the poses, from `first` on, that the robot cannot reach from the pose before. A path that has been
   * through ROS no longer names its links, so any leg may be an open one.
   */
  invalidAmong(poses: PathPose[], first: number): number[] {
    const { closed, assume } = this.options;
    const rest = poses.slice(first);
    const mesh = this.#sources.mesh().around(rest, VERTICAL_REACH + SPACING);
    const open = new Set(mesh.links.map(({ id }) => id).filter((id) => !closed.includes(id)));
    const isValid = (from: PathPose, to: PathPose) =>
      [undefined, ...open].some((link) => mesh.isPathValid([{ ...from, link }, to], { assume }));
    return rest.flatMap((pose, i) => (isValid(rest[Math.max(i - 1, 0)], pose) ? [] : [first + i]));
  }

  /** The poses before the first that the robot cannot reach. */
  validBeginning(poses: PathPose[]): PathPose[] {
    return poses.slice(0, this.invalidAmong(poses, 0)[0]);
  }

  /** A `nav_msgs/Path`. */
  pathMessage(poses: Pose[]): object {
    const { world = '', mapInWorld } = this.#localizer;
    const header = headerOf(world, this.#sources.now());
    const inWorld = ({ x, y, z, yaw }: Pose) =>
      compose(mapInWorld, { position: [x, y, z], orientation: [0, 0, Math.sin(yaw / 2), Math.cos(yaw / 2)] });
    return { header, poses: poses.map((pose) => ({ header, pose: rosPoseOf(inWorld(pose)) })) };
  }

  #attempt(plan: () => Outcome): Outcome {
    const began = performance.now();
    try {
      return plan();
    } catch (error) {
      return failureOf(error);
    } finally {
      this.times.add(performance.now() - began);
    }
  }

  #planLegs(
    start: Pose,
    targets: Target[],
    changes: PlanOptions,
    nameOf: (leg: number) => string | undefined,
  ): Outcome {
    const mesh = this.#sources.mesh();
    const options = { ...this.options, ...changes };
    const outcome: Outcome = { poses: [], summary: '' };
    for (const [leg, { hasHeight, ...target }] of targets.entries()) {
      const from = outcome.poses.at(-1) ?? start;
      const goal = { ...target, z: heightOfGoal(mesh, target, hasHeight, from.z) };
      const plan = mesh.plan(from, goal, { ...options, previous: changes.previous ?? this.#wayTo(goal) });
      if (!changes.previous) this.#remember(goal, plan);
      const which = nameOf(leg) ? `to ${nameOf(leg)}, ` : '';
      outcome.summary = `${plan.status}: ${which}${outcomeOf(mesh, plan, { start: from, goal }, options.snap)}`;
      outcome.snapped ??= plan.snapped.start;
      outcome.ahead = plan.ahead && densely(plan.ahead);
      if (!plan.poses.length) return { ...outcome, poses: [], failure: classify(mesh, plan, from, goal) };
      // The pose that two legs share says how the second begins.
      outcome.poses = [...outcome.poses.slice(0, -1), ...densely(plan.poses)];
      outcome.isPartial = plan.status !== 'ok';
      if (plan.status === 'unconfirmed') return { ...outcome, isUnconfirmed: true };
    }
    return outcome;
  }

  #wayTo(goal: Goal): TimedPose[] {
    return this.#ways.findLast((way) => metresBetween(way.goal, goal) <= SAME_GOAL)?.poses ?? [];
  }

  /** A failure leaves the last way, which may open again. */
  #remember(goal: Goal, { poses, ahead = [] }: Plan): void {
    if (!poses.length) return;
    const others = this.#ways.filter((way) => metresBetween(way.goal, goal) > SAME_GOAL);
    this.#ways = [...others.slice(1 - WAYS_KEPT), { goal, poses: [...poses, ...ahead] }];
  }

  #robotOnGround(): Pose {
    const pose = this.#localizer.robot();
    return { ...pose, z: groundBelow(this.#sources.mesh(), pose) ?? pose.z };
  }

  #startAt({ hasHeight, ...start }: Target): Pose {
    const robotHeight = unlessRefused(() => this.#localizer.robot().z) ?? 0;
    return { ...start, z: heightOfGoal(this.#sources.mesh(), start, hasHeight, robotHeight), yaw: start.yaw ?? 0 };
  }
}

/** With as many poses as a controller needs. */
export function densely(poses: TimedPose[]): TimedPose[] {
  return resample(poses, SPACING, TURN);
}

/** A fault in a request or in tf, as an outcome. A bug is thrown again. */
export function failureOf(error: unknown): Outcome {
  if (!(error instanceof NavMeshError)) throw error;
  const failure = error.code === 'bad-frame' ? 'no-pose' : 'unknown';
  return { poses: [], failure, summary: `${failure === 'no-pose' ? failure : 'bad-query'}: ${error.message}` };
}

function classify({ graph }: NavMesh, { status, reason }: Plan, start: Pose, goal: Goal): Failure {
  const isOutside = (point: Goal) => !groundsNear(graph, point, OUTSIDE).length;
  if (status === 'start-off-mesh') return isOutside(start) ? 'start-outside' : 'start-blocked';
  if (status === 'goal-off-mesh') return isOutside(goal) ? 'goal-outside' : 'goal-blocked';
  if (reason === 'unseen-start' || reason === 'start-in-zone') return 'start-blocked';
  return reason === 'time-limit' ? 'timeout' : 'no-path';
}
