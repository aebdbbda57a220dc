// Puts the start and the goal of a query on the mesh.
import type { Goal, Point, Pose } from '../base/pose.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { LinkGraph } from '../navmesh/link-graph.ts';
import { type MeshPose, pointOf } from '../navmesh/locate.ts';
import { snapChoices } from '../navmesh/snap.ts';

export interface Ends {
  start?: MeshPose;
  /** Given a start. It may be out of its reach. */
  goal?: MeshPose;
}

/** Takes the nearest choice for each end, unless others that are as near can be joined and those cannot. */
export function snapEnds(graph: Graph, links: LinkGraph, from: Pose, to: Goal, reach: number): Ends {
  const otherStarts = snapChoices(graph, from, reach);
  const otherGoals = snapChoices(graph, to, reach);
  const start = otherStarts.next().value;
  if (!start) return {};
  const goal = otherGoals.next().value;
  if (!goal) return { start };
  const areJoined = (a: MeshPose, b: MeshPose) => links.leadsFrom(a.sector, b.sector);
  if (areJoined(start, goal)) return { start, goal };

  const goals = [goal, ...otherGoals];
  const pairs = [start, ...otherStarts].flatMap((start) => goals.map((goal) => ({ start, goal })));
  return pairs.find((pair) => areJoined(pair.start, pair.goal)) ?? { start, goal };
}

export function metresFromMeshPose(graph: Graph, pose: MeshPose, point: Point): number {
  const { x, y, z } = pointOf(graph, pose);
  return Math.hypot(point.x - x, point.y - y, point.z - z);
}
