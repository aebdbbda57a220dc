// The part of a mesh that the robot can get to from where it stands, by walking and by open links.
import type { Goal, PathPose, Pose } from '../../base/pose.ts';
import type { MeshData } from '../../navmesh/mesh-data.ts';
import type { LinkGraph } from '../../navmesh/link-graph.ts';
import type { MeshPose } from '../../navmesh/locate.ts';
import { MOST_ASKEW, snapChoices, turnedPoses } from '../../navmesh/snap.ts';
import { LazyMesh } from '../../plan/lazy-mesh.ts';
import { Costs } from '../../plan/motion.ts';
import type { ResolvedPlanOptions } from '../../plan/options.ts';
import type { Plan } from '../../plan/plan.ts';
import { travelTimes } from '../../plan/travel-times.ts';
import type { ResolvedExploreOptions } from './options.ts';
import { type Place, placesIn } from './places.ts';
import { isWithin, meshWithin } from './within-bounds.ts';

export class ReachableMesh {
  /** The robot's. If only so it can step onto the mesh, it is slightly turned. */
  readonly pose: Pose;
  readonly #mesh: LazyMesh;
  readonly #openLinks: LinkGraph;
  readonly #options: ResolvedPlanOptions;
  /** As in a query, a robot that is off the mesh may step onto more than one component. */
  readonly #starts: MeshPose[];

  /** A robot that is outside the bounds may use all of the mesh to get into them. */
  constructor(mesh: MeshData, pose: Pose, { bounds, plan }: ResolvedExploreOptions) {
    // The cut follows the cells, so a robot on the cut mesh's very edge may have strayed by this much.
    const isInside = bounds && isWithin(bounds, pose, mesh.settings.cellSize);
    this.#mesh = new LazyMesh(isInside ? meshWithin(bounds, mesh) : mesh);
    this.#openLinks = this.#mesh.links.closing(plan.closed);
    this.#options = plan;
    this.pose = plan.snap > 0 ? this.#poseToStartFrom(pose) : pose;
    this.#starts = this.#startsOf(this.pose);
  }

  get holdsRobot(): boolean {
    return this.#starts.length > 0;
  }

  /** As JSON, to be compared. */
  get planOptions(): string {
    return JSON.stringify(this.#options);
  }

  places(): Place[] {
    const reached = new Set(this.#starts.flatMap(({ sector }) => [...this.#openLinks.componentsFrom(sector)]));
    return placesIn(this.#mesh.graph, (sector) => reached.has(this.#mesh.graph.componentOf(sector)));
  }

  /** Estimates, from one search. Each goal lies at its place. */
  secondsTo(goals: { goal: Goal; place: Place }[]): number[] {
    const { polygons, robot } = this.#mesh.graph;
    const [originX, originY] = polygons.origin;
    const onMesh = goals.map(({ goal: { x, y, yaw = NaN }, place: { sector } }) => ({
      x: x - originX,
      y: y - originY,
      yaw,
      sector,
    }));
    // What `keepAway` charges shapes a path, and is not time.
    const costs = Costs.of(robot, { ...this.#options, keepAway: 0 });
    const byStart = this.#starts.map((start) =>
      travelTimes(this.#mesh.planner.space, this.#openLinks, costs, start, onMesh),
    );
    return goals.map((_, i) => Math.min(...byStart.map((seconds) => seconds[i])));
  }

  clearanceOf(poses: PathPose[]): number {
    return this.#mesh.clearanceOf(poses);
  }

  isPathValid(poses: PathPose[]): boolean {
    const isOpen = ({ link }: PathPose) => link === undefined || !this.#options.closed.includes(link);
    return poses.every(isOpen) && this.#mesh.isPathValid(poses);
  }

  planTo(goal: Goal): Plan {
    return this.#mesh.planner.plan(this.pose, goal, this.#options);
  }

  #poseToStartFrom(pose: Pose): Pose {
    if (this.#startsOf(pose).length) return pose;
    return turnedPoses(this.#mesh.graph, pose, MOST_ASKEW).find((from) => this.#startsOf(from).length) ?? pose;
  }

  #startsOf(pose: Pose): MeshPose[] {
    return [...snapChoices(this.#mesh.graph, pose, this.#options.snap)];
  }
}
