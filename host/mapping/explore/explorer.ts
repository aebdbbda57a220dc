// Decides where the robot looks next. docs/exploration.md explains the method.
import { wrap } from '../../base/angles.ts';
import type { Goal, Point, Pose } from '../../base/pose.ts';
import type { MeshData } from '../../navmesh/format.ts';
import { Graph } from '../../navmesh/graph.ts';
import { LinkGraph } from '../../navmesh/link-graph.ts';
import { snapChoices } from '../../navmesh/snap.ts';
import { type Plan, Planner, type PlanStatus } from '../../plan/planner.ts';
import { circumradius } from '../../robot/footprint.ts';
import type { Robot } from '../../robot/robot.ts';
import type { Frame } from '../frame.ts';
import type { PointGrid } from '../points/grid.ts';
import { FieldOfView } from './field-of-view.ts';
import { FrontierFinder } from './frontiers.ts';
import { Gain, type Target } from './gain.ts';
import type { ResolvedExploreOptions } from './options.ts';
import { type Place, placesIn } from './places.ts';
import { metresApart, PointIndex } from './point-index.ts';
import { PoseSet } from './pose-set.ts';
import type { Commitment, SavedExploration } from './saved.ts';
import { Terrain, type TerrainSource } from './terrain.ts';
import { viewpointsAt } from './viewpoints.ts';
import { isWithin, meshWithin } from './within-bounds.ts';

/** A plan to the next viewpoint. With the status `done`, none is left, and it has no path. */
export interface ExplorePlan extends Omit<Plan, 'status'> {
  status: PlanStatus | 'done';
}

/** What the explorer needs of its map. */
export interface ExploredMap {
  robot: Robot;
  grid: PointGrid;
  maxRange: number;
  points: TerrainSource;
  /** Brings the map up to date. With `flush`, no ground is left waiting to be found. */
  mesh(flush: boolean): Promise<MeshData>;
}

export class Explorer {
  readonly #map: ExploredMap;
  readonly #finder: FrontierFinder;
  readonly #view: FieldOfView;
  readonly #looks: PoseSet;
  readonly #tried: PoseSet;
  #commitment?: Commitment;

  constructor(map: ExploredMap, saved?: SavedExploration) {
    this.#map = map;
    this.#finder = new FrontierFinder(map.points, map.robot);
    this.#view = new FieldOfView(saved);
    this.#looks = new PoseSet(saved?.looks);
    this.#tried = new PoseSet(saved?.tried);
    this.#commitment = saved?.commitment;
  }

  addFrame(frame: Frame): void {
    if (this.#commitment) this.#commitment.hasLooked = true;
    if (!frame.robotPose) return;
    this.#view.learn(frame, frame.robotPose, this.#map.robot);
    this.#looks.add(frame.robotPose);
  }

  async explore(pose: Pose, options: ResolvedExploreOptions): Promise<ExplorePlan> {
    return (await this.#goOn(pose, options)) ?? this.#choose(pose, options);
  }

  async frontiers(): Promise<Point[]> {
    const graph = new Graph(await this.#map.mesh(false));
    const { targets } = this.#targets(placesIn(graph, () => true));
    return targets.map(({ x, y, z }) => ({ x, y, z }));
  }

  toSaved(): SavedExploration | undefined {
    if (!this.#looks.poses.length) return undefined;
    const poses = { looks: this.#looks.toSaved(), tried: this.#tried.toSaved() };
    return { ...this.#view.toSaved(), ...poses, commitment: this.#commitment };
  }

  async #graph(pose: Pose, { bounds }: ResolvedExploreOptions, flush: boolean): Promise<Graph> {
    const mesh = await this.#map.mesh(flush);
    return new Graph(bounds && isWithin(bounds, pose, 0.1) ? meshWithin(bounds, mesh) : mesh);
  }

  async #goOn(pose: Pose, options: ResolvedExploreOptions): Promise<Plan | undefined> {
    const before = this.#commitment;
    this.#commitment = undefined;
    if (!before || (options.bounds && !isWithin(options.bounds, before.goal))) return undefined;
    const { goal } = before;
    const { robot } = this.#map;
    const seconds =
      metresApart(pose, before.pose) / robot.forwardSpeed + Math.abs(wrap(pose.yaw - before.pose.yaw)) / robot.turnRate;
    const allowance = before.allowance - seconds;
    const giveUp = () => void this.#tried.add({ ...goal, yaw: goal.yaw ?? pose.yaw });
    if (allowance < 0) return giveUp();

    const graph = await this.#graph(pose, options, false);
    const { gain, targets } = this.#targets(
      placesIn(graph, () => true),
      options,
      goal,
    );
    if (gain.at({ ...goal, yaw: goal.yaw ?? pose.yaw }, new PointIndex(targets), 0.05) < 0.03) return undefined;
    const plan = new Planner(graph, LinkGraph.of(graph, [])).plan(pose, goal, options.plan);
    if (plan.status !== 'ok') return giveUp();
    const isThere = plan.cost < 0.1 || (seconds < 0.05 && plan.length < 0.3 && plan.cost < 3);
    if (isThere && before.hasLooked) {
      this.#looks.add({ ...goal, yaw: goal.yaw ?? pose.yaw });
      return giveUp();
    }
    this.#commitment = { goal, allowance, pose, hasLooked: false };
    return plan;
  }

  async #choose(pose: Pose, options: ResolvedExploreOptions): Promise<ExplorePlan> {
    const graph = await this.#graph(pose, options, true);
    const starts = new Set(
      [...snapChoices(graph, pose, options.plan.snap)].map(({ sector }) => graph.componentOf(sector)),
    );
    if (!starts.size) return withoutPath('start-off-mesh');
    const places = placesIn(graph, (sector) => starts.has(graph.componentOf(sector)));
    const { gain, targets } = this.#targets(places, options);
    const outlook = { graph, gain, view: this.#view, targets: new PointIndex(targets) };
    const viewpoints = places
      .filter((place) => !options.bounds || isWithin(options.bounds, place))
      .flatMap((place) => viewpointsAt(place, outlook))
      .filter(({ goal }) => !this.#tried.has(goal, 0.2));
    const planner = new Planner(graph, LinkGraph.of(graph, []));
    const worth = (v: { gain: number; room: number }, seconds: number) =>
      (Math.sqrt(v.gain) * (1 + v.room)) / (seconds + 4);
    const hope = (v: { gain: number; room: number; goal: Goal }) =>
      worth(v, metresApart(pose, v.goal) / this.#map.robot.forwardSpeed);
    let best: { plan: Plan; goal: Goal; worth: number } | undefined;
    let tries = 0;
    for (const v of viewpoints.sort((a, b) => hope(b) - hope(a))) {
      if (best && (hope(v) <= best.worth || tries++ > 12)) break;
      const plan = planner.plan(pose, v.goal, options.plan);
      if (plan.status === 'ok' && worth(v, plan.cost) > (best?.worth ?? 0))
        best = { plan, goal: v.goal, worth: worth(v, plan.cost) };
    }
    if (!best) return withoutPath('done');
    this.#commitment = { goal: best.goal, allowance: 2 * best.plan.cost + 20, pose, hasLooked: false };
    return best.plan;
  }

  #targets(places: Place[], options?: ResolvedExploreOptions, around?: Point): { gain: Gain; targets: Target[] } {
    const { points, grid, robot, maxRange } = this.#map;
    const terrain = new Terrain(points, grid);
    const gain = new Gain(terrain, this.#view, maxRange);
    const index = new PointIndex(places);
    const reach = circumradius(robot.footprint) + 0.6;
    const frontiers = this.#finder
      .find(terrain)
      .filter((frontier) => !options?.bounds || isWithin(options.bounds, frontier))
      .filter((frontier) => !around || metresApart(frontier, around) < 2 * gain.range)
      .filter(({ edge }) =>
        index.near(edge, reach).some((place) => Math.abs(place.z - edge.z) < reach && terrain.isJoined(place, edge)),
      );
    return { gain, targets: gain.targetsAmong(frontiers, this.#looks) };
  }
}

function withoutPath(status: ExplorePlan['status']): ExplorePlan {
  return { status, cost: Infinity, length: Infinity, poses: [], snapped: {}, ms: 0 };
}
