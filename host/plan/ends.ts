// Puts the start and the goal of a query on the mesh.
import type { Goal, Point, Pose } from '../base/pose.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { LinkGraph } from '../navmesh/link-graph.ts';
import { type MeshPose, meshPoseOf, nearestMeshPose, pointOf } from '../navmesh/locate.ts';
import { MOST_ASKEW, snapChoices, turnedPoses } from '../navmesh/snap.ts';
import type { ResolvedPlanOptions } from './options.ts';

export interface Ends {
  start?: MeshPose;
  /** Given a start. It may be out of its reach. */
  goal?: MeshPose;
}

/** Takes the first choice for each end, unless later ones can be joined and those cannot. */
export function snapEnds(graph: Graph, links: LinkGraph, from: Pose, to: Goal, options: ResolvedPlanOptions): Ends {
  const otherStarts = startChoices(graph, from, options.snap);
  const start = otherStarts.next().value;
  if (!start) return {};
  const otherGoals = goalChoices(graph, to, options, (sector) => links.leadsFrom(start.sector, sector));
  const goal = otherGoals.next().value;
  if (!goal) return { start };
  const areJoined = (a: MeshPose, b: MeshPose) => links.leadsFrom(a.sector, b.sector);
  if (areJoined(start, goal)) return { start, goal };

  const goals = [goal, ...otherGoals];
  const pairs = [start, ...otherStarts].flatMap((start) => goals.map((goal) => ({ start, goal })));
  return pairs.find((pair) => areJoined(pair.start, pair.goal)) ?? { start, goal };
}

/** A start that is off the mesh may be a little askew, as a localizer leaves it in a narrow passage. */
export function* startChoices(graph: Graph, from: Pose, snap: number): Generator<MeshPose, void> {
  yield* snapChoices(graph, from, snap);
  if (!snap || meshPoseOf(graph, from)) return;
  for (const turned of turnedPoses(graph, from, MOST_ASKEW)) yield* snapChoices(graph, turned, snap);
}

function* goalChoices(
  graph: Graph,
  to: Goal,
  options: ResolvedPlanOptions,
  isReached: (sector: number) => boolean,
): Generator<MeshPose, void> {
  const { snap, goalTolerance, yawTolerance } = options;
  yield* snapChoices(graph, to, snap);
  const turned = to.yaw === undefined ? [] : turnedPoses(graph, to as Pose, yawTolerance);
  for (const goal of turned) yield* snapChoices(graph, goal, snap);
  const near = goalTolerance ? nearestMeshPose(graph, to, goalTolerance, isReached) : undefined;
  if (near) yield near;
}

export function metresFromMeshPose(graph: Graph, pose: MeshPose, point: Point): number {
  const { x, y, z } = pointOf(graph, pose);
  return Math.hypot(point.x - x, point.y - y, point.z - z);
}
