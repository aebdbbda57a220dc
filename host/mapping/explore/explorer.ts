// Decides where the robot looks next. docs/exploration.md explains the method.
//
//   frontiers.ts         where the ground ends at the unknown
//   targets.ts           those frontiers, the assumed ground and the unopened stairs that the robot may get to
//   gain.ts              how much of them a look from a pose would confirm
//   viewpoints.ts        the confirmed poses that would confirm any, ranked by gain for time
//   viewpoint-search.ts  all of that, for one pose on one mesh
//   commitment.ts        how a robot keeps to one, and when it has arrived or should give up
//   open-frontiers.ts    the frontiers by which a plan may approach a goal in unmapped space
import type { Bounds, Point3 } from '../../base/bounds.ts';
import { NavMeshError } from '../../base/errors.ts';
import type { Goal, Point, Pose } from '../../base/pose.ts';
import type { MeshData } from '../../navmesh/mesh-data.ts';
import { Graph } from '../../navmesh/graph.ts';
import type { Settings } from '../../navmesh/settings.ts';
import { CautiousPlanner } from '../../plan/cautious-planner.ts';
import { reachToFrontiers } from '../../plan/frontier-goal.ts';
import { Costs } from '../../plan/motion.ts';
import type { ResolvedPlanOptions } from '../../plan/options.ts';
import { type Plan, type PlanStatus, withoutPath } from '../../plan/plan.ts';
import { Retracer } from '../../plan/retrace.ts';
import type { Robot } from '../../robot/robot.ts';
import type { Frame } from '../frame.ts';
import type { LiveSurvey } from '../survey/live-survey.ts';
import { type Commitment, commitTo, hasArrived, planOnward, renewed } from './commitment.ts';
import { FieldOfView } from './field-of-view.ts';
import { FrontierFinder } from './frontiers.ts';
import { Gain, Sight } from './gain.ts';
import { OpenFrontiers } from './open-frontiers.ts';
import type { ResolvedExploreOptions } from './options.ts';
import { type Knowledge, ViewpointSearch } from './viewpoint-search.ts';
import { type Place, placesIn } from './places.ts';
import { metresApart } from './point-index.ts';
import { PoseSet } from './pose-set.ts';
import type { ReachableMesh } from './reachable-mesh.ts';
import type { SavedExploration } from './saved.ts';
import { frontiersBeside } from './targets.ts';
import { HeightMap } from './height-map.ts';
import { LEAST_GAIN } from './viewpoints.ts';

/** A plan to the next viewpoint. With the status `done`, none is left, and it has no path. */
export interface ExplorePlan extends Omit<Plan, 'status'> {
  status: PlanStatus | 'done';
}

/** What the explorer needs of its map. */
export interface ExploredMap {
  robot: Robot;
  settings: Settings;
  maxRange: number;
  survey: LiveSurvey;
  /** Brings the map up to date. */
  mesh(): Promise<MeshData>;
}

/** In metres. Where the planner fails to reach one viewpoint, it would fail at those this near too. */
const FAILED_RADIUS = 1;
/** A call ends when this many of its searches have run into the caller's limits. */
const MAX_LIMITED_SEARCHES = 3;

/** A robot that has no way on gets this many frames from where it stands, since its sway shows a little more in each. */
const LOOKS_IN_PLACE = 10;
/** In metres. This near to its viewpoint, a robot is given the next if that lies farther on, so that it need not stop. */
const NEARLY_THERE = 0.5;

export class Explorer {
  readonly #map: ExploredMap;
  readonly #heightMap: HeightMap;
  readonly #finder: FrontierFinder;
  readonly #openFrontiers: OpenFrontiers;
  readonly #view: FieldOfView;
  /** The poses that frames were taken from. */
  #looks: PoseSet;
  /** The viewpoints that were reached or given up. None is chosen twice, and so exploration ends. */
  #spent: PoseSet;
  #commitment?: Commitment;
  /** Counts from 1 while the robot has no way on, and is 0 otherwise. */
  #framesInPlace = 0;
  #hasFrameSinceUpdate = false;

  constructor(map: ExploredMap, saved?: SavedExploration) {
    this.#map = map;
    this.#heightMap = new HeightMap(map.survey, map.robot);
    this.#finder = new FrontierFinder(this.#heightMap, map.robot);
    this.#openFrontiers = new OpenFrontiers(this.#heightMap, map.robot, reachToFrontiers(map.robot, map.settings));
    this.#view = new FieldOfView(saved);
    this.#looks = new PoseSet(saved?.looks);
    this.#spent = new PoseSet(saved?.spent);
    this.#commitment = saved?.commitment;
  }

  addFrame(frame: Frame): void {
    this.#hasFrameSinceUpdate = true;
    if (this.#commitment) this.#commitment.hasNewFrame = true;
    if (!frame.robotPose) return;
    if (this.#framesInPlace) this.#framesInPlace++;
    this.#view.learn(frame, frame.robotPose, this.#map.robot);
    if (this.#looks.has(frame.robotPose)) return;
    this.#looks.add(frame.robotPose);
    const position: Point3 = [frame.robotPose.x, frame.robotPose.y, frame.robotPose.z];
    this.#openFrontiers.markStale({ min: position, max: position }, this.#sight().reach);
  }

  /** After a jump in the poses, every place needs another look. */
  startAgain(): void {
    [this.#looks, this.#spent, this.#commitment] = [new PoseSet(), new PoseSet(), undefined];
  }

  /** The survey has changed in this box. */
  noteChange(box: Bounds): void {
    this.#openFrontiers.markStale(box);
  }

  /** For `MeshData.frontiers`, if they may have changed. */
  takeOpenFrontiers(flush: boolean): Float64Array | undefined {
    const isIdle = !this.#hasFrameSinceUpdate;
    this.#hasFrameSinceUpdate = false;
    return this.#openFrontiers.takeChanges(this.#looks, this.#sight(), flush || isIdle);
  }

  async explore(pose: Pose, options: ResolvedExploreOptions): Promise<ExplorePlan> {
    const began = performance.now();
    const plan = this.#nextPlan(await this.#map.mesh(), pose, options);
    if (plan.status === 'ok' && !plan.reason) this.#framesInPlace = 0;
    const snapped = plan.poses.length ? { ...plan.snapped, start: metresApart(plan.poses[0], pose) } : plan.snapped;
    return { ...plan, snapped, ms: performance.now() - began };
  }

  async frontiers(): Promise<Point[]> {
    const places = placesIn(new Graph(await this.#map.mesh()), () => true);
    const { heightMap, frontiers, looks, sight } = this.#knowledge();
    const { targets } = new Gain(frontiersBeside(places, frontiers, heightMap, this.#map.robot), () => looks, sight);
    return targets.map(({ x, y, z }) => ({ x, y, z }));
  }

  toSaved(): SavedExploration | undefined {
    if (this.#looks.isEmpty) return undefined;
    const poses = { looks: this.#looks.toSaved(), spent: this.#spent.toSaved() };
    return { ...this.#view.toSaved(), ...poses, commitment: this.#commitment };
  }

  #nextPlan(mesh: MeshData, pose: Pose, options: ResolvedExploreOptions): ExplorePlan {
    const search = new ViewpointSearch(mesh, pose, options, this.#knowledge());
    // A robot that has lost the mesh says nothing against its viewpoint.
    if (!search.whole.holdsRobot) return withoutPath('start-off-mesh');
    if (!this.#view.steepest) throw unknownFieldOfView();
    if (!search.mesh.holdsRobot) return planBack(mesh, pose, options.plan) ?? this.#lookAgain(pose, 'unseen-start');

    const kept = this.#keepCommitment(pose, search);
    if (kept) return (kept.length < NEARLY_THERE && this.#passOn(pose, search)) || kept;
    return (
      this.#commitToFirst(search.viewpoints(this.#view.isAllRound), search.mesh) ?? this.#withoutViewpoint(pose, search)
    );
  }

  /** A plan to the viewpoint that was chosen before, for as long as it is worth going to. */
  #keepCommitment(pose: Pose, search: ViewpointSearch): Plan | undefined {
    const { mesh, isWanted } = search;
    const before = this.#commitment;
    this.#commitment = undefined;
    if (!before || !isWanted(before.goal)) return undefined;
    const { goal } = before;
    // It takes less to keep a viewpoint than to choose it, or it could be dropped and taken up again by turns.
    if (search.gainAt(goal) < LEAST_GAIN / 2) return undefined;

    const plan = planOnward(before, mesh, this.#map.robot);
    const after = renewed(before, plan, mesh, this.#map.robot);
    const isReached = plan.status === 'ok' && hasArrived(pose, plan, before, this.#map.robot);
    if (plan.status === 'ok' && !isReached && after.secondsLeft >= 0) {
      this.#commitment = after;
      return plan;
    }
    // A controller stops a little off its goal. What is left unseen for that must not draw the robot back.
    if (isReached) this.#looks.add(facing(goal, pose));
    if (!hitsLimit(plan)) this.#spent.add(facing(goal, pose));
    return undefined;
  }

  /** A plan to the best viewpoint, if that lies well beyond the one that the robot has nearly reached. */
  #passOn(pose: Pose, search: ViewpointSearch): Plan | undefined {
    const { goal } = this.#commitment!;
    const [best] = search.viewpoints(this.#view.isAllRound);
    const plan = best && metresApart(best, goal) >= NEARLY_THERE && this.#commitToFirst([best], search.mesh);
    if (!plan || plan.status !== 'ok') return undefined;
    this.#spent.add(facing(goal, pose));
    return plan;
  }

  /** Plans to each viewpoint in turn, until one is reached. If only the caller's limits prevent that, the plan says so. */
  #commitToFirst(viewpoints: Iterable<Goal>, mesh: ReachableMesh): Plan | undefined {
    const failed: Point[] = [];
    const limited: Plan[] = [];
    for (const goal of viewpoints) {
      if (failed.some((other) => metresApart(goal, other) <= FAILED_RADIUS)) continue;
      const plan = mesh.planTo(goal);
      if (plan.status === 'ok') {
        this.#commitment = commitTo(goal, plan, mesh);
        return plan;
      }
      failed.push(goal);
      if (hitsLimit(plan) && limited.push(plan) === MAX_LIMITED_SEARCHES) break;
    }
    return limited[0];
  }

  #withoutViewpoint(pose: Pose, { mesh, reached, possible, isShutIn }: ViewpointSearch): ExplorePlan {
    if (!possible.length) return withoutPath('unreachable');
    const wayOut = mesh.pose === pose ? undefined : planToRoom(reached, mesh);
    if (wayOut?.status === 'ok') return wayOut;
    return isShutIn ? this.#lookAgain(pose, 'unseen-ahead') : withoutPath('done');
  }

  /** A path that stays where the robot is, until that has been tried for long enough. */
  #lookAgain(pose: Pose, reason: Plan['reason']): ExplorePlan {
    this.#framesInPlace ||= 1;
    if (this.#framesInPlace > LOOKS_IN_PLACE) return { ...withoutPath('unconfirmed'), reason };
    return {
      status: 'ok',
      reason,
      cost: 0,
      length: 0,
      clearance: 0,
      poses: [{ ...pose, time: 0 }],
      snapped: {},
      ms: 0,
    };
  }

  #knowledge(): Knowledge {
    return {
      heightMap: this.#heightMap,
      frontiers: this.#finder.find(),
      sight: this.#sight(),
      looks: this.#looks,
      spent: this.#spent,
    };
  }

  #sight(): Sight {
    return new Sight(this.#heightMap, this.#view, this.#map.maxRange);
  }
}

function facing(goal: Goal, { yaw }: Pose): Pose {
  return { ...goal, yaw: goal.yaw ?? yaw };
}

/** Along the robot's track, to the nearest confirmed ground. */
function planBack(mesh: MeshData, pose: Pose, options: ResolvedPlanOptions): Plan | undefined {
  const [path] = new Retracer(new CautiousPlanner(mesh), mesh.track ?? []).exits(
    pose,
    options.snap,
    Costs.of(mesh.robot, options),
  );
  return path && { ...path, status: 'ok', clearance: 0, snapped: {}, ms: 0 };
}

/** To the nearest of the places with most room to turn. A robot is not left where no later query could start. */
function planToRoom(places: Place[], mesh: ReachableMesh): Plan | undefined {
  const [roomiest] = places.toSorted(
    (a, b) => b.yawReach - a.yawReach || metresApart(a, mesh.pose) - metresApart(b, mesh.pose),
  );
  return roomiest && mesh.planTo({ x: roomiest.x, y: roomiest.y, z: roomiest.z });
}

function hitsLimit({ reason }: Plan): boolean {
  return reason === 'time-limit' || reason === 'max-expansions';
}

function unknownFieldOfView(): NavMeshError {
  return new NavMeshError(
    'bad-query',
    'the map does not know what the robot sees from a pose; first integrate a frame that has a robotPose and shows the ground',
  );
}
