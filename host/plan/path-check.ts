// Whether a leg of a caller's path holds on a mesh.
import { wrap } from '../base/angles.ts';
import type { PathPose, Pose } from '../base/pose.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { LinkGraph } from '../navmesh/link-graph.ts';
import { EPSILON, heightUnder, type MeshPose, NOWHERE, sectorAt, VERTICAL_REACH } from '../navmesh/locate.ts';
import { DEFAULT_SNAP } from '../navmesh/snap.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { metresBetween } from './ends.ts';
import { stretchesOf } from './stretches.ts';

/** In metres: enough to cross from the edge of a polygon into the next. */
const NUDGE = 10 * EPSILON;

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
  if (!dx && !dy && !turn) return fitsUpright(graph, tracer, from);
  const end = { x: from.x + dx, y: from.y + dy, yaw: from.yaw + turn, sector, isSteered: true };
  return !stretchesOf(graph, tracer, from, end).some(({ isCrouched }) => isCrouched);
}

/** A pose on the edge of low ground belongs to the polygons on both sides. */
function fitsUpright({ slowdowns }: Graph, tracer: Tracer, pose: MeshPose): boolean {
  const sectors = [
    pose.sector,
    ...[-NUDGE, NUDGE].flatMap((dx) => [-NUDGE, NUDGE].map((dy) => tracer.trace(pose, dx, dy, 0))),
  ];
  return sectors.some((sector) => sector !== NOWHERE && !slowdowns?.mustCrouch(sector, pose.yaw));
}
