// What searches on one graph keep from query to query, and what the stages of one query share.
import type { Graph } from '../navmesh/graph.ts';
import { Roadmap } from '../navmesh/roadmap.ts';
import { Tracer } from '../navmesh/tracer.ts';
import { CoarseDistance } from './coarse-distance.ts';
import type { Costs } from './motion.ts';
import { Penalties } from './penalties.ts';
import { Room } from './room.ts';
import { States } from './states.ts';

/** A search space under some costs. */
export interface Setting {
  readonly graph: Graph;
  readonly tracer: Tracer;
  readonly roadmap: Roadmap;
  readonly states: States;
  readonly coarseDistance: CoarseDistance;
  readonly costs: Costs;
  readonly penalties: Penalties;
}

export class SearchSpace {
  readonly graph: Graph;
  readonly tracer: Tracer;
  readonly #roadmap: Roadmap;
  readonly #states: States;
  readonly #coarseDistance: CoarseDistance;
  /** For the last `keepAway` that was over 0. */
  #room?: Room;

  constructor(graph: Graph) {
    this.graph = graph;
    this.tracer = new Tracer(graph);
    this.#roadmap = new Roadmap(graph);
    this.#coarseDistance = new CoarseDistance(graph);
    this.#states = new States(graph);
  }

  under(costs: Costs): Setting {
    const { graph, tracer } = this;
    if (costs.keepAway && costs.keepAway !== this.#room?.wanted) this.#room = new Room(graph, costs.keepAway);
    const penalties = new Penalties(graph, tracer, costs, costs.keepAway ? this.#room : undefined);
    return {
      graph,
      tracer,
      roadmap: this.#roadmap,
      states: this.#states,
      coarseDistance: this.#coarseDistance,
      costs,
      penalties,
    };
  }
}
