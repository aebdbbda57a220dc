import type { PathPose, Pose } from '../base/pose.ts';
import type { MeshData } from '../navmesh/format.ts';
import { Graph } from '../navmesh/graph.ts';
import { type LinkEdge, LinkGraph } from '../navmesh/link-graph.ts';
import type { Link } from '../navmesh/links.ts';
import { EPSILON } from '../navmesh/locate.ts';
import { uprightPartOf } from '../navmesh/subsets.ts';
import { Tracer } from '../navmesh/tracer.ts';
import { followsLink, staysOnMesh } from './path-check.ts';
import { Planner } from './planner.ts';

export type Meshes = Record<'confirmed' | 'whole', LazyMesh>;

/** What queries need of a mesh's slabs. Each part is made when it is first asked for. */
export class LazyMesh {
  readonly #data: MeshData;
  #graph?: Graph;
  #links?: LinkGraph;
  #planner?: Planner;
  #tracer?: Tracer;
  #upright?: LazyMesh;

  constructor(data: MeshData, graph?: Graph) {
    this.#data = data;
    this.#graph = graph;
  }

  get hasGraph(): boolean {
    return this.#graph !== undefined;
  }

  get graph(): Graph {
    return (this.#graph ??= new Graph(this.#data));
  }

  get links(): LinkGraph {
    return (this.#links ??= LinkGraph.of(this.graph, this.#data.links));
  }

  get planner(): Planner {
    return (this.#planner ??= new Planner(this.graph, this.links, this.#data.frontiers));
  }

  /** Without `next`, the pose alone is tested. */
  isLegValid(pose: PathPose, next?: Pose): boolean {
    if (next && pose.link !== undefined)
      return this.#holds(pose, pose) && followsLink(this.graph, this.links, pose, next);
    const mustFitUpright = !pose.crouch && this.#data.robot.crouch && this.graph.slowdowns;
    const mesh = mustFitUpright ? (this.#upright ??= new LazyMesh(uprightPartOf(this.#data))) : this;
    return mesh.#holds(pose, next ?? pose);
  }

  #holds(from: Pose, to: Pose): boolean {
    return staysOnMesh(this.graph, (this.#tracer ??= new Tracer(this.graph, EPSILON)), from, to);
  }

  /** An empty path is not. */
  isPathValid(poses: readonly PathPose[]): boolean {
    return poses.length > 0 && poses.every((pose, i) => this.isLegValid(pose, poses[i + 1]));
  }

  /** It shares this one's graph, if that has been made. */
  withLinks(links?: readonly Link[]): LazyMesh {
    return new LazyMesh({ ...this.#data, links }, this.#graph);
  }

  /** The same mesh, with more edges beside those of its links. */
  plus(edges: readonly LinkEdge[]): LazyMesh {
    if (!edges.length) return this;
    const mesh = new LazyMesh(this.#data, this.graph);
    mesh.#links = this.links.plus(edges);
    return mesh;
  }
}
