// A *lane* is a straight line through a narrow passage. A robot that is on it at one end need not turn until the other.
//
//            ######
//     o- - - - -x- - - - -o       x  a pose in the passage      o  the ends of its lane
//            ######
import { circumradius } from '../robot/footprint.ts';
import { countOf } from './arcs.ts';
import type { Graph } from './graph.ts';
import type { MeshPose } from './locate.ts';
import type { Tracer } from './tracer.ts';

/** A passage is narrow if the robot has less than this much room in it, on both sides together. In its circumradii. */
const NARROW = 1;
/** How far a lane leads to each side, in circumradii. */
const LANE_REACH = 2.5;
/** The headings that are tried, as shares of the way from the middle of the pose's arc to its ends. */
const SHARES = [0, -1 / 3, 1 / 3, -2 / 3, 2 / 3];

/** The two ends of the longest lane by a position. There are none outside narrow passages, or if no line leads far. */
export function laneEnds(graph: Graph, tracer: Tracer, { x, y, sector }: MeshPose): MeshPose[] {
  const { arcYaws, sectorArcs, robot } = graph;
  const reach = arcYaws.reachOf(sectorArcs[sector]);
  if (reach > Math.PI / 4) return [];
  const radius = circumradius(robot.footprint);
  const yaw = arcYaws.middleOf(sectorArcs[sector]);
  let best: MeshPose | undefined;
  let longest = radius;
  for (let i = 0; i < SHARES.length; i++) {
    const middle = middleOfPassage(tracer, { x, y, yaw: yaw + SHARES[i] * reach, sector }, NARROW * radius);
    if (!middle) return [];
    const length = tracer.run(middle, LANE_REACH * radius) + tracer.run(middle, -LANE_REACH * radius);
    if (length <= longest) continue;
    best = middle;
    longest = length;
  }
  if (!best) return [];
  const ahead = roomiestAlong(graph, tracer, best, LANE_REACH * radius);
  const behind = ahead && roomiestAlong(graph, tracer, best, -LANE_REACH * radius);
  return behind ? [ahead, behind] : [];
}

/** The pose, moved aside until it has as much room on its left as on its right. Both together must be under `widest` metres. */
function middleOfPassage(tracer: Tracer, pose: MeshPose, widest: number): MeshPose | undefined {
  const across = pose.yaw + Math.PI / 2;
  const left = tracer.run(pose, widest, across);
  const right = tracer.run(pose, left - widest, across);
  return right < widest - left ? (tracer.moved(pose, (left - right) / 2, across) ?? pose) : undefined;
}

/** The farthest of the places with the most yaws, on a straight move for as long as that stays on the mesh. */
function roomiestAlong({ sectorArcs }: Graph, tracer: Tracer, from: MeshPose, metres: number): MeshPose | undefined {
  tracer.run(from, metres);
  const { sectors, shares, steps } = tracer;
  let widest = 0;
  for (let step = 1; step < steps; step++)
    if (countOf(sectorArcs[sectors[step]]) >= countOf(sectorArcs[sectors[widest]])) widest = step;
  return widest ? tracer.moved(from, (metres * (shares[widest - 1] + shares[widest])) / 2) : undefined;
}
