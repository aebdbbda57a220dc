// Plans on a mesh of which a part is only assumed. Whatever it gives as `poses` lies on confirmed ground.
import { type Goal, metresBetween, type PathPose, type Pose } from '../base/pose.ts';
import { confirmedPartOf, hasAssumed } from '../navmesh/subsets.ts';
import type { MeshData } from '../navmesh/mesh-data.ts';
import { confirmedBeginning, type WayQuery } from './confirmed-beginning.ts';
import { LazyMesh, type Meshes } from './lazy-mesh.ts';
import { Costs } from './motion.ts';
import type { PlanOptions, ResolvedPlanOptions } from './options.ts';
import { joinPaths, type Path } from './path.ts';
import { defineLazily, type Plan } from './plan.ts';
import { searchLimitsOf } from './planner.ts';
import { Retracer } from './retrace.ts';

export class CautiousPlanner {
  /** Confirmed and assumed ground together. */
  readonly whole: LazyMesh;
  readonly #data: MeshData;
  #confirmed?: LazyMesh;
  #retracer?: Retracer;

  /** If `twin` is given, it has the same slabs, and lends the graphs that it has made. */
  constructor(data: MeshData, twin?: CautiousPlanner) {
    this.#data = data;
    this.whole = twin?.whole.withLinks(data.links) ?? new LazyMesh(data);
    this.#confirmed = hasAssumed(data) ? twin && twin.#confirmed?.withLinks(data.links) : this.whole;
  }

  /** It is `whole` itself if nothing is assumed. */
  get confirmed(): LazyMesh {
    return (this.#confirmed ??= new LazyMesh(confirmedPartOf(this.#data)));
  }

  get hasGraphs(): boolean {
    return this.whole.hasGraph && this.confirmed.hasGraph;
  }

  on({ assume }: Pick<PlanOptions, 'assume'>): LazyMesh {
    return assume ? this.whole : this.confirmed;
  }

  plan(from: Pose, to: Goal, options: ResolvedPlanOptions): Plan {
    if (this.on(options) === this.whole) return this.whole.planner.plan(from, to, options);
    const began = performance.now();
    const query = { from, to, options, limits: searchLimitsOf(options) };
    // The track leaves no room to either side, so it is the last resort.
    const needsTrack = this.#data.track?.length && !this.confirmed.planner.connects(from, to, options);
    const plan = needsTrack ? this.#planWithTrack(query) : planOn(this, query);
    const { poses } = plan;
    defineLazily(plan, 'clearance', () => this.confirmed.clearanceOf(poses));
    return Object.assign(plan, { ms: performance.now() - began });
  }

  /** `mesh` is one of the two. An empty path is not valid. */
  isPathValid(poses: readonly PathPose[], mesh: LazyMesh): boolean {
    const isOnTrack = (pose: PathPose, next?: Pose) => this.#data.track?.length && this.#retracing.holds(pose, next);
    return (
      poses.length > 0 && poses.every((pose, i) => mesh.isLegValid(pose, poses[i + 1]) || isOnTrack(pose, poses[i + 1]))
    );
  }

  get #retracing(): Retracer {
    return (this.#retracer ??= new Retracer(this, this.#data.track!));
  }

  /** The best of the plan from the robot's own place, and those that first follow the track onto confirmed ground. */
  #planWithTrack(query: WayQuery): Plan {
    const { from, options } = query;
    const costs = Costs.of(this.#data.robot, options);
    const meshes = { whole: this.whole, confirmed: this.confirmed.plus(this.#retracing.bridges(costs)) };
    const secondsOf = (plan: Plan) =>
      plan.cost + secondsAhead(plan) + (plan.snapped.start ?? 0) * costs.secondsPerMetre;
    const own = planOn(meshes, query);
    let best = own;
    for (const exit of this.#retracing.exits(from, options.snap, costs)) {
      const plan = planOn(meshes, { ...query, from: exit.poses.at(-1)! });
      // To back out is no gain if the same unseen ground is then still ahead.
      if (!plan.poses.length || (plan.ahead && secondsAhead(plan) >= secondsAhead(own))) continue;
      beginWith(exit, plan, from);
      if ((Number(plan.status === 'ok') - Number(best.status === 'ok') || secondsOf(best) - secondsOf(plan)) > 0)
        best = plan;
    }
    return best;
  }
}

function planOn(meshes: Meshes, query: WayQuery): Plan {
  const { from, to, options, limits } = query;
  const { planner } = meshes.confirmed;
  // A partial path on confirmed ground is of no use if assumed ground leads on.
  const tried =
    !options.partial || planner.connects(from, to, options) ? planner.plan(from, to, options, limits) : undefined;
  const plan =
    tried?.status === 'ok' || tried?.status === 'partial' || tried?.status === 'limit-reached' ? tried : undefined;
  // A drive that gave up on confirmed ground may find room to turn on the rest.
  if (plan && plan.reason !== 'gave-up') return plan;
  const way = meshes.whole.planner.plan(from, to, options, limits);
  if (plan && way.status !== 'ok') return plan;
  if (way.poses.length) cutShort(meshes, way, query);
  return way;
}

/** Turns a plan on the whole mesh into its confirmed beginning and the rest. */
function cutShort(meshes: Meshes, plan: Plan, query: WayQuery): void {
  const { path, stages, ahead } = confirmedBeginning(meshes, plan.poses, query);
  Object.assign(plan, path ?? { poses: [], cost: Infinity, length: Infinity });
  if (path) plan.snapped.start = metresBetween(query.from, path.poses[0]);
  if (stages) plan.stages = stages;
  else delete plan.stages;
  if (!ahead) return;
  plan.ahead = ahead;
  plan.reason ??= path ? 'unseen-ahead' : 'unseen-start';
  if (plan.status === 'ok') plan.status = 'unconfirmed';
}

function secondsAhead({ ahead }: Plan): number {
  return ahead ? ahead.at(-1)!.time - ahead[0].time : 0;
}

function beginWith(first: Path, plan: Plan, start: Pose): void {
  Object.assign(plan, joinPaths([first, plan]));
  plan.snapped.start = metresBetween(start, first.poses[0]);
  for (const stage of Object.values(plan.stages ?? {})) Object.assign(stage, joinPaths([first, stage]));
  for (const pose of plan.ahead ?? []) pose.time += first.cost;
}
