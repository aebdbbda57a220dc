// Plans on a mesh of which a part is only assumed. Whatever it gives as `poses` lies on confirmed ground.
import type { Goal, Pose } from '../base/pose.ts';
import { confirmedPartOf, hasAssumed } from '../navmesh/confirmed.ts';
import type { MeshData } from '../navmesh/format.ts';
import { confirmedBeginning, type WayQuery } from './confirmed-beginning.ts';
import { LazyMesh } from './lazy-mesh.ts';
import type { PlanOptions } from './options.ts';
import { metresBetween } from './path.ts';
import { limitsOf, type Plan } from './planner.ts';

export class CautiousPlanner {
  /** Confirmed and assumed ground together. */
  readonly whole: LazyMesh;
  readonly #data: MeshData;
  #confirmed?: LazyMesh;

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

  plan(from: Pose, to: Goal, options: Required<PlanOptions>): Plan {
    const { planner } = this.on(options);
    if (this.on(options) === this.whole) return planner.plan(from, to, options);

    const began = performance.now();
    const limits = limitsOf(options);
    let plan = planner.connects(from, to, options) ? planner.plan(from, to, options, limits) : undefined;
    // A drive that gave up on confirmed ground may find room to turn on the rest.
    if (!plan || plan.reason === 'gave-up') {
      const way = this.whole.planner.plan(from, to, options, limits);
      if (!plan || way.status === 'ok') plan = way;
      if (plan === way && way.poses.length) this.#cutShort(way, { from, to, options, limits });
    }
    plan.ms = performance.now() - began;
    return plan;
  }

  /** Turns a plan on the whole mesh into its confirmed beginning and the rest. */
  #cutShort(plan: Plan, query: WayQuery): void {
    const { path, stages, ahead } = confirmedBeginning(this, plan.poses, query);
    Object.assign(plan, path ?? { poses: [], cost: Infinity, length: Infinity });
    if (path) plan.snapped.start = metresBetween(query.from, path.poses[0]);
    if (stages) plan.stages = stages;
    else delete plan.stages;
    if (!ahead) return;
    plan.ahead = ahead;
    plan.reason ??= path ? 'unseen-ahead' : 'unseen-start';
    if (plan.status === 'ok') plan.status = 'unconfirmed';
  }
}
