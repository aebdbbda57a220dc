// A mesh's links as edges between its sectors, and the components that they lead to.
import { groupBy } from '../base/arrays.ts';
import { NavMeshError } from '../base/errors.ts';
import type { PathPose } from '../base/pose.ts';
import { show } from '../base/validate.ts';
import type { Graph } from './graph.ts';
import type { Link } from './links.ts';
import type { MeshPose } from './locate.ts';
import { DEFAULT_SNAP, snapChoices } from './snap.ts';

/** One direction of a link. */
export interface LinkEdge {
  id: string;
  from: MeshPose;
  to: MeshPose;
  time: number;
  /** If it is a stretch of the robot's own track, and so is driven: its poses, with their times. */
  poses?: (PathPose & { time: number })[];
}

export class LinkGraph {
  readonly edges: readonly LinkEdge[];
  readonly #graph: Graph;
  readonly #ids: ReadonlySet<string>;
  readonly #byRegion: Map<number, LinkEdge[]>;
  readonly #byComponent: Map<number, LinkEdge[]>;

  /** A link with an end off the mesh cannot be taken. On a live map, that may be because someone stands there. */
  static of(graph: Graph, links: readonly Link[] = []): LinkGraph {
    const edges = links.flatMap((link) => {
      const { id, time, oneWay } = link;
      const [from, to] = [endOf(graph, link, 'from'), endOf(graph, link, 'to')];
      if (!from || !to) return [];
      return [{ id, from, to, time }, ...(oneWay ? [] : [{ id, from: to, to: from, time }])];
    });
    return new LinkGraph(graph, edges, new Set(links.map(({ id }) => id)));
  }

  private constructor(graph: Graph, edges: readonly LinkEdge[], ids: ReadonlySet<string>) {
    this.edges = edges;
    this.#graph = graph;
    this.#ids = ids;
    this.#byRegion = groupBy(edges, ({ from }) => graph.regions.of(from.sector));
    this.#byComponent = groupBy(edges, ({ from }) => graph.componentOf(from.sector));
  }

  /** Without the links of these names. A misspelt name is an error, or the robot would wait at a door that is shut. */
  closing(closed: readonly string[]): LinkGraph {
    const unknown = closed.find((id) => !this.#ids.has(id));
    if (unknown !== undefined) {
      const known = this.#ids.size ? `its links are ${show([...this.#ids])}` : 'it has no links';
      throw new NavMeshError('bad-query', `closed names ${show(unknown)}, which is no link of this mesh; ${known}`);
    }
    return closed.length ? this.filter(({ id }) => !closed.includes(id)) : this;
  }

  plus(edges: readonly LinkEdge[]): LinkGraph {
    return new LinkGraph(this.#graph, [...this.edges, ...edges], this.#ids);
  }

  filter(isKept: (edge: LinkEdge) => boolean): LinkGraph {
    return new LinkGraph(this.#graph, this.edges.filter(isKept), this.#ids);
  }

  /** For a search whose ways will be played backward. */
  reversed(): LinkGraph {
    const edges = this.edges.map((edge) => ({ ...edge, from: edge.to, to: edge.from }));
    return new LinkGraph(this.#graph, edges, this.#ids);
  }

  leavingRegion(region: number): readonly LinkEdge[] {
    return this.#byRegion.get(region) ?? NONE;
  }

  /** The components that can be reached from a sector, its own among them. */
  componentsFrom(sector: number): Set<number> {
    const reached = new Set([this.#graph.componentOf(sector)]);
    for (const component of reached) {
      for (const { to } of this.#byComponent.get(component) ?? NONE) reached.add(this.#graph.componentOf(to.sector));
    }
    return reached;
  }

  leadsFrom(from: number, to: number): boolean {
    const goal = this.#graph.componentOf(to);
    return this.#graph.componentOf(from) === goal || this.componentsFrom(from).has(goal);
  }
}

const NONE: readonly LinkEdge[] = [];

/** An end gets onto the mesh as the start of a query does. */
export function endOf(graph: Graph, link: Link, end: 'from' | 'to'): MeshPose | undefined {
  return snapChoices(graph, link[end], DEFAULT_SNAP).next().value ?? undefined;
}
