// Whether a leg of a caller's path holds on a mesh.
import { wrap } from '../base/angles.ts';
import { type PathPose, type Pose, VERTICAL_REACH } from '../base/pose.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { LinkEdge, LinkGraph } from '../navmesh/link-graph.ts';
import { heightUnder, type MeshPose, meshPoseOf, NOWHERE } from '../navmesh/locate.ts';
import { DEFAULT_SNAP } from '../navmesh/snap.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { metresFromMeshPose } from './ends.ts';

export function staysOnMesh(graph: Graph, tracer: Tracer, from: Pose, to: Pose): boolean {
  const start = meshPoseOf(graph, from);
  if (!start) return false;
  const sector = tracer.trace(start, to.x - from.x, to.y - from.y, wrap(to.yaw - from.yaw));
  return sector !== NOWHERE && Math.abs(heightUnder(graph, sector, to) - to.z) <= VERTICAL_REACH;
}

/** The link that `from` names, if it leads from there to `to`. */
export function linkOfLeg(graph: Graph, links: LinkGraph, from: PathPose, to: Pose): LinkEdge | undefined {
  const isAt = (end: MeshPose, point: Pose) => metresFromMeshPose(graph, end, point) <= DEFAULT_SNAP;
  return links.edges.find((edge) => edge.id === from.link && isAt(edge.from, from) && isAt(edge.to, to));
}
