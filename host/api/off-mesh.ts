// Why a pose is not on the mesh, as far as the mesh alone can tell. `explain` tells more, given the scene.
import { leastBy } from '../base/arrays.ts';
import { metres, place } from '../base/format.ts';
import { type Goal, VERTICAL_REACH } from '../base/pose.ts';
import { describeYaws, rangesOf } from '../navmesh/fit.ts';
import type { Graph } from '../navmesh/graph.ts';
import { groundsNear } from '../navmesh/ground-heights.ts';
import { nearestMeshPose, pointOf } from '../navmesh/locate.ts';
import { snapChoices } from '../navmesh/snap.ts';

/** In metres. */
const NEIGHBOURHOOD = 2;

/** For a pose that has no confirmed place within `reach` metres. The text goes on from "the start" or the like. */
export function whyOffMesh(graph: Graph, pose: Goal, reach: number, otherEnd?: Goal): string {
  if (graph.polygons.confirmed && snapChoices(graph, pose, reach).next().value)
    return 'is where the robot is only assumed to fit; map more of that place, or add --assume';
  // The mesh also has islands, inside hollow walls and on tables. A hint keeps to the ground that the robot works on.
  const other = otherEnd && snapChoices(graph, otherEnd, reach).next().value;
  const component = other ? graph.componentOf(other.sector) : leastBy(graph.componentAreas(), ([, area]) => -area)?.[0];
  const nearest = nearestMeshPose(graph, pose, Infinity, (sector) => graph.componentOf(sector) === component);
  const hint = nearest ? `; the nearest place that fits is ${place(pointOf(graph, nearest))}` : '';

  const atAnyHeading = snapChoices(graph, { ...pose, yaw: undefined }, reach).next().value;
  if (atAnyHeading) {
    const yaws = rangesOf(graph.polygons.sets.bitsOf(graph.polygonOf[atAnyHeading.sector]));
    return `is where the robot fits only at ${describeYaws(yaws)}${hint}`;
  }
  const heightFault = wrongHeight(graph, pose);
  if (heightFault) return heightFault;
  if (nearestMeshPose(graph, pose, reach))
    return `is too far inside an obstacle or over an edge to tell on which side it belongs${hint}`;
  return `is over ${metres(reach)} m from any ground on which the robot fits${hint}`;
}

/** If the robot fits straight below or above the point, says so. The text goes on from "it" or the like. */
export function wrongHeight(graph: Graph, pose: Goal): string | undefined {
  const grounds = groundsNear(graph, pose, graph.settings.cellSize / 2);
  const [ground] = grounds.sort((a, b) => Math.abs(a.z - pose.z) - Math.abs(b.z - pose.z));
  const rise = pose.z - ground?.z;
  if (!(Math.abs(rise) > VERTICAL_REACH)) return undefined;
  // If the mesh has ground at the pose's own height close by, the pose is meant for that storey, and something blocks it.
  const beside = groundsNear(graph, pose, NEIGHBOURHOOD);
  if (Math.abs(rise) > graph.robot.height && beside.some(({ z }) => Math.abs(z - pose.z) <= VERTICAL_REACH))
    return undefined;
  const offset = `${Math.abs(rise).toFixed(2)} m ${rise > 0 ? 'above' : 'below'}`;
  return `is ${offset} the ground, which is at z = ${metres(ground.z)} there; give that z, since a pose lies on the ground`;
}
