import { wrap } from '../base/angles.ts';
import type { PathPose, Pose } from '../base/pose.ts';
import { clearanceOf } from '../navmesh/clearance.ts';
import type { MeshData } from '../navmesh/mesh-data.ts';
import { Graph } from '../navmesh/graph.ts';
import { type LinkEdge, LinkGraph } from '../navmesh/link-graph.ts';
import type { Link } from '../navmesh/links.ts';
import { EPSILON, meshPoseOf } from '../navmesh/locate.ts';
import { uprightPartOf } from '../navmesh/subsets.ts';
import { Tracer } from '../navmesh/tracer.ts';
import { linkOfLeg, staysOnMesh } from './path-check.ts';
import { Planner } from './planner.ts';

/** In metres. More room than this is not looked for. */
const MOST_CLEARANCE = 1;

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
    return (this.#planner ??= new Planner(this, this.#data));
  }

  /** Without `next`, the pose alone is tested. */
  isLegValid(pose: PathPose, next?: Pose): boolean {
    if (next && pose.link !== undefined)
      return this.#holds(pose, pose) && linkOfLeg(this.graph, this.links, pose, next) !== undefined;
    return this.#forPostureAt(pose).#holds(pose, next ?? pose);
  }

  /** The least room that the body has along a path, as a lower bound. Links do not count. */
  clearanceOf(poses: readonly PathPose[]): number {
    let least = poses.length ? MOST_CLEARANCE : 0;
    for (const [i, pose] of poses.entries()) {
      const next = pose.link === undefined ? (poses[i + 1] ?? pose) : pose;
      const mesh = this.#forPostureAt(pose);
      const from = meshPoseOf(mesh.graph, pose);
      if (!from) return 0;
      least = clearanceOf(
        mesh.graph,
        mesh.#checker,
        from,
        [next.x - pose.x, next.y - pose.y, wrap(next.yaw - pose.yaw)],
        least,
      );
    }
    return poses.length && least + this.#data.settings.clearance;
  }

  #forPostureAt({ crouch }: PathPose): LazyMesh {
    const mustFitUpright = !crouch && this.#data.robot.crouch && this.graph.slowdowns;
    return mustFitUpright ? (this.#upright ??= new LazyMesh(uprightPartOf(this.#data))) : this;
  }

  get #checker(): Tracer {
    return (this.#tracer ??= new Tracer(this.graph, EPSILON));
  }

  #holds(from: Pose, to: Pose): boolean {
    return staysOnMesh(this.graph, this.#checker, from, to);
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
