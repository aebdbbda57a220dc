// Decides where the robot looks next. docs/exploration.md explains the method.
//
//   frontiers.ts    where the ground ends at the unknown
//   dead-ends.ts    where the mesh ends on stairs that go on
//   gain.ts         how much of the unknown a look from a pose would reveal
//   viewpoints.ts   the poses that would reveal any, ranked by gain for time
//   commitment.ts   how a robot keeps to one, and when it has arrived or should give up
import { NavMeshError } from '../../base/errors.ts';
import type { Point, Pose } from '../../base/pose.ts';
import type { MeshData } from '../../navmesh/format.ts';
import { Graph } from '../../navmesh/graph.ts';
import type { Plan, PlanStatus } from '../../plan/planner.ts';
import { circumradius } from '../../robot/footprint.ts';
import type { Robot } from '../../robot/robot.ts';
import type { Frame } from '../frame.ts';
import type { LiveSurvey } from '../survey/live-survey.ts';
import { type Commitment, commitTo, hasArrived, planOnward, renewed } from './commitment.ts';
import { deadEndsOf } from './dead-ends.ts';
import { FieldOfView } from './field-of-view.ts';
import { FrontierFinder, frontiersBeside, widthOf } from './frontiers.ts';
import { Gain } from './gain.ts';
import type { ResolvedExploreOptions } from './options.ts';
import { type Place, placesIn } from './places.ts';
import { metresApart } from './point-index.ts';
import { PoseSet } from './pose-set.ts';
import { ReachableMesh } from './reachable-mesh.ts';
import type { SavedExploration } from './saved.ts';
import { Terrain } from './terrain.ts';
import { isStillUseful, type Prospects, rankViewpoints, type Viewpoint, viewpointsAmong } from './viewpoints.ts';
import { isWithin } from './within-bounds.ts';

/** A plan to the next viewpoint. With the status `done`, none is left, and it has no path. */
export interface ExplorePlan extends Omit<Plan, 'status'> {
  status: PlanStatus | 'done';
}

/** What the explorer needs of its map. */
export interface ExploredMap {
  robot: Robot;
  maxRange: number;
  survey: LiveSurvey;
  /** Brings the map up to date. */
  mesh(): Promise<MeshData>;
}

/** In metres. Where the planner fails to reach one viewpoint, it would fail at those this near too. */
const FAILED_RADIUS = 1;
/** A call ends when this many of its searches have run into the caller's limits. */
const MAX_LIMITED_SEARCHES = 3;

export class Explorer {
  readonly #map: ExploredMap;
  readonly #terrain: Terrain;
  readonly #finder: FrontierFinder;
  readonly #view: FieldOfView;
  /** The poses that frames were taken from. */
  readonly #looks: PoseSet;
  /** The viewpoints that were reached or given up. None is chosen twice, and so exploration ends. */
  readonly #spent: PoseSet;
  #commitment?: Commitment;

  constructor(map: ExploredMap, saved?: SavedExploration) {
    this.#map = map;
    this.#terrain = new Terrain(map.survey, map.robot);
    this.#finder = new FrontierFinder(this.#terrain, map.robot);
    this.#view = new FieldOfView(saved);
    this.#looks = new PoseSet(saved?.looks);
    this.#spent = new PoseSet(saved?.spent);
    this.#commitment = saved?.commitment;
  }

  addFrame(frame: Frame): void {
    if (this.#commitment) this.#commitment.hasNewFrame = true;
    if (!frame.robotPose) return;
    this.#view.learn(frame, frame.robotPose, this.#map.robot);
    this.#looks.add(frame.robotPose);
  }

  async explore(pose: Pose, options: ResolvedExploreOptions): Promise<ExplorePlan> {
    const began = performance.now();
    const plan = (await this.#keepCommitment(pose, options)) ?? (await this.#chooseViewpoint(pose, options));
    const snapped = plan.poses.length ? { ...plan.snapped, start: metresApart(plan.poses[0], pose) } : plan.snapped;
    return { ...plan, snapped, ms: performance.now() - began };
  }

  async frontiers(): Promise<Point[]> {
    const places = placesIn(new Graph(await this.#map.mesh()), () => true);
    return this.#prospectsBeside(places, () => true).gain.targets.map(({ x, y, z }) => ({ x, y, z }));
  }

  toSaved(): SavedExploration | undefined {
    if (this.#looks.isEmpty) return undefined;
    const poses = { looks: this.#looks.toSaved(), spent: this.#spent.toSaved() };
    return { ...this.#view.toSaved(), ...poses, commitment: this.#commitment };
  }

  /** A plan to the viewpoint that was chosen before, for as long as it is worth going to. */
  async #keepCommitment(pose: Pose, options: ResolvedExploreOptions): Promise<Plan | undefined> {
    const before = this.#commitment;
    if (!before) return undefined;
    const { goal } = before;
    const mesh = new ReachableMesh(await this.#map.mesh(), pose, options);
    // A robot that has lost the mesh says nothing against the viewpoint.
    if (!mesh.holdsRobot) return undefined;
    this.#commitment = undefined;
    if (!isWithin(options.bounds, goal)) return undefined;

    const reach = this.#view.reach(this.#map.maxRange);
    const isInReach = ({ x, y }: Point) => Math.hypot(x - goal.x, y - goal.y) <= reach;
    const isWanted = (point: Point) => isInReach(point) && isWithin(options.bounds, point);
    if (!isStillUseful(goal, this.#prospectsBeside(mesh.places(), isWanted))) return undefined;

    const plan = planOnward(before, mesh);
    const after = renewed(before, plan, mesh, this.#map.robot);
    const isReached = plan.status === 'ok' && hasArrived(pose, plan, before, this.#map.robot);
    if (plan.status === 'ok' && !isReached && after.secondsLeft >= 0) {
      this.#commitment = after;
      return plan;
    }
    const viewpoint = { ...goal, yaw: goal.yaw ?? pose.yaw };
    // A controller stops a little off its goal. What is left unseen for that must not draw the robot back.
    if (isReached) this.#looks.add(viewpoint);
    if (!hitsLimit(plan)) this.#spent.add(viewpoint);
    return undefined;
  }

  async #chooseViewpoint(pose: Pose, options: ResolvedExploreOptions): Promise<ExplorePlan> {
    const mesh = new ReachableMesh(await this.#map.mesh(), pose, options);
    if (!mesh.holdsRobot) return withoutPath('start-off-mesh');
    if (!this.#view.steepest) throw unknownFieldOfView();
    this.#commitment = undefined;

    const places = mesh.places();
    const prospects = this.#prospectsBeside(places, (point) => isWithin(options.bounds, point));
    const allowed = places.filter((place) => isWithin(options.bounds, place));
    const viewpoints = viewpointsAmong(allowed, prospects, this.#view, this.#spent);
    const plan = this.#commitToFirst(rankViewpoints(viewpoints, mesh), mesh);
    if (plan) return plan;
    const wayOut = mesh.pose === pose ? undefined : planToRoom(allowed, mesh);
    if (wayOut?.status === 'ok') return wayOut;

    // A sensor that is blind to the ground around the robot leaves it on an island, with all still to be explored.
    const radius = circumradius(this.#map.robot.footprint);
    const isMarooned = prospects.gain.targets.length > 0 && places.every((place) => metresApart(place, pose) <= radius);
    return withoutPath(isMarooned || !allowed.length ? 'unreachable' : 'done');
  }

  /** Plans to each viewpoint in turn, until one is reached. If only the caller's limits prevent that, the plan says so. */
  #commitToFirst(viewpoints: Viewpoint[], mesh: ReachableMesh): ExplorePlan | undefined {
    const failed: Point[] = [];
    const limited: Plan[] = [];
    for (const { goal } of viewpoints) {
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

  /** The wanted frontiers and dead ends that border on these places. */
  #prospectsBeside(places: Place[], isWanted: (point: Point) => boolean): Prospects {
    const { robot, maxRange } = this.#map;
    const terrain = this.#terrain;
    const frontiers = frontiersBeside(places, this.#finder.find().filter(isWanted), terrain, robot);
    return {
      gain: new Gain(frontiers, this.#looks, { terrain, view: this.#view, maxRange }),
      deadEnds: deadEndsOf(places, this.#spent, terrain, robot).filter(isWanted),
      robotWidth: widthOf(robot),
    };
  }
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

function withoutPath(status: ExplorePlan['status']): ExplorePlan {
  return { status, cost: Infinity, length: Infinity, poses: [], snapped: {}, ms: 0 };
}

function unknownFieldOfView(): NavMeshError {
  return new NavMeshError(
    'bad-query',
    'the map does not know what the robot sees from a pose; first integrate a frame that has a robotPose and shows the ground',
  );
}
