// A robot that drove somewhere has proved that it can. So a mesh is judged by how much of that walk it holds.
import type { Cloud } from '../base/cloud.ts';
import { metresBetween, type Point, VERTICAL_REACH } from '../base/pose.ts';
import { sensorHeightOf } from '../io/drive.ts';
import { isConfirmed } from '../navmesh/fit.ts';
import { polygonsNear } from '../navmesh/ground-heights.ts';
import { DEFAULT_SNAP } from '../navmesh/snap.ts';
import type { NavMesh } from './mesh.ts';

export interface Walk {
  /** In metres. */
  length: number;
  /** The share of that length at which the robot fits, at some heading, and the share at which that is confirmed. */
  onMesh: number;
  confirmed: number;
  /** Where the walk first leaves the mesh with no way round, on the ground. */
  breaksAt: Point | null;
}

/** For the trajectory of a scene's cloud. */
export function walkOn(mesh: NavMesh, { trajectory = [], driven }: Pick<Cloud, 'trajectory' | 'driven'>): Walk {
  const { graph } = mesh;
  const sensors = Array.from({ length: trajectory.length / 3 }, (_, i) => ({
    x: trajectory[3 * i],
    y: trajectory[3 * i + 1],
    z: trajectory[3 * i + 2],
  }));
  const height = driven ?? (sensorHeightOf(graph, sensors) || 0);
  const walk: Walk = { length: 0, onMesh: 0, confirmed: 0, breaksAt: null };
  // The components that the walk has kept near to so far, and where it has left them.
  let reached: number[] | undefined;
  let left: Point | null = null;
  sensors.forEach((sensor, i) => {
    const place = { ...sensor, z: sensor.z - height };
    const componentsWithin = (radius: number) =>
      polygonsNear(graph, place, radius)
        .filter(({ z }) => Math.abs(z - place.z) <= VERTICAL_REACH)
        .flatMap(({ polygon }) => graph.componentsOf(polygon));
    const under = componentsWithin(0);
    const length =
      (metresBetween(sensors[i - 1] ?? sensor, sensor) + metresBetween(sensor, sensors[i + 1] ?? sensor)) / 2;
    walk.length += length;
    if (under.length) walk.onMesh += length;
    if (isConfirmed(mesh.probe(place))) walk.confirmed += length;
    if (walk.breaksAt) return;
    reached = [...new Set(componentsWithin(DEFAULT_SNAP))].filter((component) => reached?.includes(component) ?? true);
    left = under.some((component) => reached!.includes(component)) ? null : (left ?? place);
    if (!reached.length) walk.breaksAt = left;
  });
  return { ...walk, onMesh: walk.onMesh / (walk.length || 1), confirmed: walk.confirmed / (walk.length || 1) };
}
