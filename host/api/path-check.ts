// Whether a leg of a caller's path holds on a mesh.
import { wrap } from '../base/angles.ts';
import type { PathPose, Pose } from '../base/pose.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { LinkGraph } from '../navmesh/link-graph.ts';
import { heightUnder, type MeshPose, NOWHERE, sectorAt, VERTICAL_REACH } from '../navmesh/locate.ts';
import { DEFAULT_SNAP } from '../navmesh/snap.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { metresBetween } from '../plan/ends.ts';
import { stretchesOf } from '../plan/stretches.ts';

/** Without `next`, the pose alone is tested. */
export function isLegValid(links: LinkGraph, graph: Graph, tracer: Tracer, pose: PathPose, next?: Pose): boolean {
  const [originX, originY] = graph.polygons.origin;
  const from = { x: pose.x - originX, y: pose.y - originY, yaw: pose.yaw, sector: sectorAt(graph, pose, pose.yaw) };
  if (from.sector === NOWHERE) return false;
  if (next && pose.link !== undefined) {
    const isAt = (end: MeshPose, point: Pose) => metresBetween(graph, end, point) <= DEFAULT_SNAP;
    return links.edges.some((edge) => edge.id === pose.link && isAt(edge.from, pose) && isAt(edge.to, next));
  }

  const to = next ?? pose;
  const [dx, dy, turn] = [to.x - pose.x, to.y - pose.y, wrap(to.yaw - pose.yaw)];
  const sector = tracer.trace(from, dx, dy, turn);
  if (sector === NOWHERE || Math.abs(heightUnder(graph, sector, to) - to.z) > VERTICAL_REACH) return false;
  if (pose.crouch || !graph.robot.crouch) return true;
  const end = { x: from.x + dx, y: from.y + dy, yaw: from.yaw + turn, sector, isSteered: true };
  return !stretchesOf(graph, tracer, from, end).some(({ isCrouched }) => isCrouched);
}
