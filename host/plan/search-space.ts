// What searches on one graph keep from query to query, and what the stages of one query share.
import type { Graph } from '../navmesh/graph.ts';
import { Roadmap } from '../navmesh/roadmap.ts';
import { Tracer } from '../navmesh/tracer.ts';
import { CoarseDistance } from './coarse-distance.ts';
import type { Costs } from './motion.ts';
import { Penalties } from './penalties.ts';
import { Room } from './room.ts';
import { States } from './states.ts';

export class SearchSpace {
  readonly graph: Graph;
  readonly tracer: Tracer;
  readonly roadmap: Roadmap;
  readonly states: States;
  readonly coarseDistance: CoarseDistance;
  /** For the last `keepAway` that was over 0. */
  #room?: Room;

  constructor(graph: Graph) {
    this.graph = graph;
    this.tracer = new Tracer(graph);
    this.roadmap = new Roadmap(graph);
    this.coarseDistance = new CoarseDistance(graph);
    this.states = new States(graph);
  }

  under(costs: Costs): Setting {
    if (costs.keepAway && costs.keepAway !== this.#room?.wanted) this.#room = new Room(this.graph, costs.keepAway);
    return new Setting(this, costs, costs.keepAway ? this.#room : undefined);
  }
}

/** A search space under some costs. Were it an object literal, V8 would drop the search's compiled code at the second query. */
export class Setting {
  readonly graph: Graph;
  readonly tracer: Tracer;
  readonly roadmap: Roadmap;
  readonly states: States;
  readonly coarseDistance: CoarseDistance;
  readonly costs: Costs;
  readonly penalties: Penalties;

  constructor(space: SearchSpace, costs: Costs, room: Room | undefined) {
    this.graph = space.graph;
    this.tracer = space.tracer;
    this.roadmap = space.roadmap;
    this.states = space.states;
    this.coarseDistance = space.coarseDistance;
    this.costs = costs;
    this.penalties = new Penalties(space.graph, space.tracer, costs, room);
  }
}
