// ROS's poses seldom lie on the ground: a robot's base is above it, and RViz's goals have z = 0 on every storey.
import type { NavMesh } from '../api/mesh.ts';
import { type Point, VERTICAL_REACH } from '../base/pose.ts';
import { groundsNear, polygonsNear } from '../navmesh/ground-heights.ts';

/** Ground within this many metres of a goal, seen from above, shows that there is a storey. */
const STOREY_REACH = 1;
/** A lidar sees no ground within about this many metres of the robot. */
export const GROUND_REACH = 3;

/** The height of the nearest ground on which a robot could stand with the point in its body, or just under its feet. */
export function groundBelow({ graph }: NavMesh, point: Point, reach = STOREY_REACH): number | undefined {
  const lowest = point.z - graph.robot.height - VERTICAL_REACH;
  return polygonsNear(graph, point, reach)
    .filter(({ z }) => z >= lowest && z <= point.z + VERTICAL_REACH)
    .sort((a, b) => a.distance - b.distance || b.z - a.z)
    .at(0)?.z;
}

/** A goal without a height takes, of the storeys that are there, the one that is nearest to `robotHeight`. */
export function heightOfGoal(mesh: NavMesh, goal: Point, hasHeight: boolean, robotHeight: number): number {
  if (hasHeight) return groundBelow(mesh, goal) ?? goal.z;
  const heights = groundsNear(mesh.graph, goal, STOREY_REACH).map(({ z }) => z);
  return heights.sort((a, b) => Math.abs(a - robotHeight) - Math.abs(b - robotHeight)).at(0) ?? robotHeight;
}
