// In an outer corner of the mesh, a robot that moves only along its heading can be *wedged*: it would leave the mesh
// both forward and backward. Snapping often ends in such a corner, because that is the nearest place.
//
//      \  |
//       \ |  mesh
//         o------
//           \
//            \  heading
import type { Graph } from '../../navmesh/graph.ts';
import { type MeshPose, NOWHERE } from '../../navmesh/locate.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from '../../navmesh/polygons.ts';
import type { Tracer } from '../../navmesh/tracer.ts';

/** A robot that can drive this many metres is not wedged. */
const LEAST_RUN = 1e-3;
/** How far a wedged pose moves from each edge, in metres. */
const INSET = 0.01;

/** The pose itself, or one a little further inside its polygon if it is wedged. */
export function unwedged(graph: Graph, tracer: Tracer, pose: MeshPose): MeshPose {
  const canDrive = (yaw: number) =>
    [LEAST_RUN, -LEAST_RUN].some(
      (metres) =>
        tracer.trace(
          { x: pose.x, y: pose.y, yaw, sector: pose.sector },
          metres * Math.cos(yaw),
          metres * Math.sin(yaw),
          0,
        ) !== NOWHERE,
    );
  if (headingsAt(graph, pose).every(canDrive)) return pose;

  const { boxes } = graph.polygons;
  const box = 4 * graph.polygonOf[pose.sector];
  const inside = (value: number, low: number, high: number) => {
    const inset = Math.min(INSET, (high - low) / 2);
    return Math.min(Math.max(value, low + inset), high - inset);
  };
  const x = inside(pose.x, boxes[box + MIN_X], boxes[box + MAX_X]);
  const y = inside(pose.y, boxes[box + MIN_Y], boxes[box + MAX_Y]);
  return { x, y, yaw: pose.yaw, sector: pose.sector };
}

/** The headings at which the robot may have to leave a pose. The diagonals are the ones that a corner blocks. */
function headingsAt({ robot, arcYaws, sectorArcs }: Graph, { yaw, sector }: MeshPose): number[] {
  if (robot.minTurningRadius && !Number.isNaN(yaw)) return [yaw];
  const arc = sectorArcs[sector];
  if (!robot.minTurningRadius && arcYaws.reachOf(arc) === Infinity) return [];
  return [1, 3, 5, 7].map((eighths) => arcYaws.clamp(arc, (eighths * Math.PI) / 4));
}
