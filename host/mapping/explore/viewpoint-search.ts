// What a robot has before it at one moment: where it can go, what there is to look at, and from where.
import type { Goal, Point, Pose } from '../../base/pose.ts';
import { confirmedPartOf } from '../../navmesh/subsets.ts';
import type { MeshData } from '../../navmesh/mesh-data.ts';
import type { Robot } from '../../robot/robot.ts';
import { type Frontier, widthOf } from './frontiers.ts';
import { Gain, type Sight } from './gain.ts';
import type { ResolvedExploreOptions } from './options.ts';
import type { Place } from './places.ts';
import { type PoseSet, SPENT_RADIUS } from './pose-set.ts';
import { ReachableMesh } from './reachable-mesh.ts';
import { assumedBeyond, frontiersBeside, stairsBeyond } from './targets.ts';
import type { HeightMap } from './height-map.ts';
import { ranked, viewpointsAt } from './viewpoints.ts';
import { isWithin } from './within-bounds.ts';

/** What is known beside the mesh. */
export interface Knowledge {
  heightMap: HeightMap;
  frontiers: Frontier[];
  sight: Sight;
  looks: PoseSet;
  spent: PoseSet;
}

export class ViewpointSearch {
  /** Confirmed and assumed ground together, and what the robot may drive on. */
  readonly whole: ReachableMesh;
  readonly mesh: ReachableMesh;
  /** The places of each that are within the bounds. */
  readonly possible: Place[];
  readonly reached: Place[];
  readonly isWanted: (point: Point) => boolean;
  readonly #robot: Robot;
  readonly #known: Knowledge;

  constructor(data: MeshData, pose: Pose, options: ResolvedExploreOptions, known: Knowledge) {
    this.whole = new ReachableMesh(data, pose, options);
    this.mesh = options.plan.assume ? this.whole : new ReachableMesh(confirmedPartOf(data), pose, options);
    this.isWanted = (point) => isWithin(options.bounds, point);
    this.possible = this.whole.places().filter(this.isWanted);
    this.reached = this.mesh.places().filter(this.isWanted);
    this.#robot = data.robot;
    this.#known = known;
  }

  /** Whether most of the ground is only assumed, as in a sensor's blind ring. */
  get isShutIn(): boolean {
    return assumedBeyond(this.reached, this.possible, this.#robot).length > this.reached.length;
  }

  /** In square metres. */
  gainAt(goal: Goal): number {
    const isInReach = ({ x, y }: Point) => Math.hypot(x - goal.x, y - goal.y) <= this.#known.sight.reach;
    return this.#gainOf((spot) => isInReach(spot) && this.isWanted(spot)).at(goal).area;
  }

  /** Those that are worth the way, the best first. */
  viewpoints(seesAllRound: boolean): Iterable<Goal> {
    const gain = this.#gainOf(this.isWanted);
    const viewpoints = this.reached
      .filter((place) => place.hasSlack && gain.hasTargetsNear(place))
      .flatMap((place) => viewpointsAt(place, seesAllRound))
      .filter(({ goal }) => !this.#known.spent.has(goal, SPENT_RADIUS));
    return ranked(viewpoints, gain, this.mesh, widthOf(this.#robot));
  }

  #gainOf(counts: (spot: Point) => boolean): Gain {
    const { heightMap, frontiers, sight, looks, spent } = this.#known;
    const assumed = assumedBeyond(this.reached, this.possible.filter(counts), this.#robot);
    const targets = [
      ...frontiersBeside(this.possible, frontiers.filter(counts), heightMap, this.#robot),
      ...assumed,
      ...stairsBeyond(this.possible, heightMap, this.#robot).filter(counts),
    ];
    // Ground that the robot has driven on was confirmed then, and may be its way home. Looks in passing do not settle it.
    const lost = new Set(assumed.filter(({ x, y, z }) => looks.has({ x, y, z }, widthOf(this.#robot) / 2)));
    return new Gain(targets, (target) => (lost.has(target) ? spent : looks), sight);
  }
}
